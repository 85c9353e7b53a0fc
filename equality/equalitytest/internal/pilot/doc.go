// Package pilot decides what a player sends, so that its conversations reach the targets of a type.
//
// A [Plan] is made once for a type: its aims, and tours that take in all of them (plan.go, aims.go,
// tours.go). A [Script] holds all the chance of one conversation, and becomes a list of errands (script.go).
// A [Pilot] runs them on one channel (pilot.go). It goes for an aim along a route, and looks for
// another when a reply is not the one planned for (pursuit.go, itinerary.go, acquaintance.go). Where it has no route
// it wanders (wander.go).
//
// What a pilot sends depends only on the type, the script and the replies. So a failure can be replayed.
package pilot
