//go:build !linux

package dbtest

func fastDisk() string { return "" }
