// Package desugar turns valid trees into the first-order definitions of package term.
// This is the paper's naming pass, and the compiler writer's lambda lifting: each
// constructor and each rec becomes a definition of its own, whose parameters are its
// free variables. So
//
//	type queue[a]{n} = &{ ins : a -o queue[a]{n+1}, size : ?k. ?{k = n}. queue[a]{n} }
//
// becomes
//
//	queue[a]{n}      = &{ ins : queue_1[a]{n}, size : queue_2[a]{n} }
//	queue_1[a]{n}    = a -o queue[a]{n+1}
//	queue_2[a]{n}    = ?k. queue_3[a]{n}{k}
//	queue_3[a]{n}{k} = ?{k = n}. queue[a]{n}
//
// Delays and duals become marks on the use of a name. The passes are:
//
//   - free.go finds the free names of each subtree, from the leaves up;
//   - lift.go and scope.go make the nodes and their parameters, from the root down;
//   - heads.go finds the constructor that each alias leads to;
//   - variance.go finds the variance of each type parameter.
//
// signature.go runs them once for all the definitions of a signature, and statement.go
// for each query or eqtype. They multiply out no arithmetic, and take linear time, also
// for a tree that shares its parts. settling.go is the one check on the result that
// silent promises need.
package desugar
