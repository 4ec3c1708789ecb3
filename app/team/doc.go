// Package team holds teams and what they require, and says who lacks what.
//
// A team has members, managers and required types. A person is ready when they are not disabled, and every type that their
// teams require counts. The matrix has a cell for each person and type, which is in the first of these states that fits:
//
//	suspended        the grant in its place is
//	valid, expiring  a grant counts; it is expiring if its last day is near
//	pending          they have asked for the type
//	revoked          a revocation stands
//	expired          they once held it
//	missing
//
// Cells are worked out in Go, and filters in SQL. A property test holds both to one model.
//
//	service.go   events, jobs and wiring
//	team.go      a team: making, changing and deleting it
//	members.go   who is in it and who manages it, and joining by its link
//	cell.go      one person's row of the matrix
//	matrix.go    who may read which rows and columns, and a page of them
//	filter.go    narrowing people by the states of their cells
//	tally.go     how many are ready
//	digest.go    the managers' weekly mail
package team
