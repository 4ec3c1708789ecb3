// Package faults tests the built program as real processes on Linux: killed, cut off from
// Postgres or mail, run in pairs, pushed past its limits and kept waiting by slow clients.
//
// The moments of the kills come from LAUREL_FAULT_SEED, which is 1 unless set.
package faults
