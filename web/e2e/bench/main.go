// Command bench measures the real binary and its own Postgres, on loopback and with fsync on,
// against the targets of docs/performance.md. It reads /proc, and so needs Linux.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"
)

// bench is one run: what it was asked for, and what it has found.
type bench struct {
	binary, dir, only         string
	issuances, letters, scale int
	table                     table
	peakMiB                   float64
}

type part struct {
	name string
	run  func(*bench, context.Context) error
}

var parts = []part{
	{"start", (*bench).start}, {"issuance", (*bench).issuance}, {"standing", (*bench).standing}, {"mail", (*bench).mail}, {"lists", (*bench).lists},
	{"pictures", (*bench).pictures}, {"files", (*bench).files}, {"import", (*bench).importing}, {"matrix", (*bench).matrix},
}

func main() {
	log.SetFlags(log.Ltime)
	var b bench
	flag.StringVar(&b.binary, "laurel", ".build/laurel", "the binary to measure")
	flag.StringVar(&b.dir, "dir", "", "a folder in which to keep the seeded data for the next run (default: a temporary one)")
	flag.StringVar(&b.only, "only", "", "measure only the claims, acts and files whose name, and the lists whose address, holds this text")
	flag.IntVar(&b.issuances, "issuances", 2000, "how many issuances to measure")
	flag.IntVar(&b.letters, "invitations", 10_000, "how many invitations to mail, at most 10,000")
	flag.IntVar(&b.scale, "offers", 1_000_000, "offers in the large data set; the other tables keep in proportion")
	chosen := flag.String("parts", "start,issuance,standing,mail,lists,pictures,files,import,matrix", "what to measure")
	limit := flag.Duration("timeout", time.Hour, "give up after this long")
	flag.Parse()
	if err := b.run(strings.Split(*chosen, ","), *limit); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(chosen []string, limit time.Duration) (err error) {
	for _, name := range chosen {
		if !slices.ContainsFunc(parts, func(p part) bool { return p.name == name }) {
			return fmt.Errorf("there is no part %q: choose from start, issuance, standing, mail, lists, pictures, files, import and matrix", name)
		}
	}
	if b.issuances < 1 || b.issuances > mostAtOnce/2 || b.letters < 1 || b.letters > mostAtOnce || b.scale < 10_000 {
		return fmt.Errorf("-issuances must be from 1 to %d, -invitations from 1 to %d, and -offers at least 10000", mostAtOnce/2, mostAtOnce)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	if b.dir == "" {
		b.dir, err = os.MkdirTemp("", "laurel-bench-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(b.dir)
		if err := os.Chmod(b.dir, 0o755); err != nil { // under root, Postgres runs as another user
			return err
		}
	}
	before := loadAverage()
	for _, p := range parts {
		if !slices.Contains(chosen, p.name) {
			continue
		}
		err = p.run(b, ctx)
		if err != nil { // what was measured so far is still printed
			err = fmt.Errorf("%s: %w", p.name, err)
			break
		}
	}
	if b.peakMiB > 0 {
		b.table.atMost("resident memory, peak under load", b.peakMiB, "MiB", 300, 0)
	}
	err = errors.Join(err, b.table.print(os.Stdout))
	fmt.Printf("\nLoad average: %s before, %s after.\n", before, loadAverage())
	return err
}
