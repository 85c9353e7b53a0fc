package syntax_test

import (
	"fmt"
	"log"

	"github.com/sessioneq/sessioneq/signature"
	"github.com/sessioneq/sessioneq/syntax"
)

func ExampleParse() {
	file, err := syntax.Parse("stack.rast", []byte(`
type stack{n} = &{ push : stack{n+1}, pop : stack{n-1} }
check deeper{n} : stack{n} <= stack{n+1}`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(file.Queries[0])

	_, err = signature.New(file.Decls...)
	for _, fault := range file.Locate(err) {
		fmt.Println(fault.Position)
		fmt.Println(file.Source.Excerpt(fault.Span))
	}
	// Output:
	// check deeper{n} : stack{n} <= stack{n+1}
	// stack.rast:2:51
	// type stack{n} = &{ push : stack{n+1}, pop : stack{n-1} }
	//                                                   ^^^
}

// A language of its own, with session types in the middle.
func ExampleParser() {
	source, err := syntax.NewSource("ports", []byte("port jobs[a]{n} : a -o queue[a]{n+1} ; port idle 1"))
	if err != nil {
		log.Fatal(err)
	}
	p := syntax.Config{}.Parser(source, source.Span())
	for p.Accept("port") {
		name, params := p.Name("the name of a port"), p.Params()
		p.Expect(":")
		if t := p.Type(params.TypeVars...); p.Err() == nil {
			fmt.Println(name, "has the type", t)
		}
		p.Expect(";")
	}
	fmt.Println(p.Err())
	// Output:
	// jobs has the type a -o queue[a]{n+1}
	// ports:1:50: expected ":", found "1"
}
