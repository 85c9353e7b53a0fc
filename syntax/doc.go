// Package syntax reads the text form of session types: Rast's source files,
// and the forms and queries that sessioneq adds; see docs/language.md.
//
// Start with [Parse]. It takes time linear in the text, goes on after an error
// at the next declaration, and passes over Rast's processes. It checks nothing
// but the form: hand [File.Decls] to package signature, and turn the faults
// found there into lines and columns with [File.Locate].
//
// A language that has session types in the middle of its own text reads that
// text with a [Parser].
package syntax
