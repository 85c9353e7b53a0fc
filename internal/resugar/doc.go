// Package resugar is the way back from terms to what the user wrote: trees, names and
// places in the text. It undoes package desugar.
//
//   - source.go reads what the text says of a node, and locate.go finds where;
//   - writer.go writes a term as a tree, with quote.go for the parts that have no name;
//   - names.go chooses names for numbered variables;
//   - catalog.go writes internal names as definitions, for certificates.
//
// No verdict rests on it. But a certificate proves its queries for the definitions as the
// catalog has written them, and the condition that a query is said to hold under is
// written here too.
package resugar
