// Package small has containers for work that is usually tiny. Most queries touch a
// handful of names, and allocating a map or scratch storage would cost more than they do.
package small
