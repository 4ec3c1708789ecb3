// Package backup copies a whole database to one file and back. It learns the tables from the catalogue, so a new one needs no change here.
//
// A file is a line that names the format, one gzip stream, and the SHA-256 of both. The stream is the
// manifest as a line of JSON, and then each table in COPY's text format, ended by a line of `\.`.
package backup

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

const (
	magic      = "laurel-backup "
	header     = magic + "1\n"
	endOfTable = "\\.\n"
	bufferSize = 64 << 10
)

// Manifest says what a backup holds.
type Manifest struct {
	CreatedAt time.Time `json:"created_at"`
	// KeyCheck is a constant sealed with the master key. It tells the right key from a wrong one.
	KeyCheck   []byte           `json:"key_check"`
	Migrations []string         `json:"migrations"`
	Tables     []Table          `json:"tables"`
	Sequences  map[string]int64 `json:"sequences"`
}

// Table describes one section of a backup.
type Table struct {
	Name    string   `json:"name"`
	Columns []string `json:"columns"`
	Rows    int64    `json:"rows"`
}

// Rows counts the rows of all tables.
func (m Manifest) Rows() (n int64) {
	for _, t := range m.Tables {
		n += t.Rows
	}
	return n
}

// ErrDamaged means that a file is not as it was written.
var ErrDamaged = errors.New("the backup is damaged or cut short: use another copy of it")

// File is a backup whose checksum holds.
type File struct {
	Manifest
	file *os.File
	end  int64 // where the checksum starts
}

// Open reads a backup through once, to check it.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	f := &File{file: file}
	err = f.check()
	if err == nil {
		f.Manifest, _, err = f.read()
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), file.Close())
	}
	return f, nil
}

// Close releases the file.
func (f *File) Close() error { return f.file.Close() }

func (f *File) check() error {
	info, err := f.file.Stat()
	if err != nil {
		return err
	}
	start := make([]byte, len(header))
	if n, _ := f.file.ReadAt(start, 0); !bytes.HasPrefix(start[:n], []byte(magic)) {
		return errors.New("this is not a Laurel backup")
	}
	f.end = info.Size() - sha256.Size
	if f.end < int64(len(header)) {
		return ErrDamaged
	}
	hash, sum := sha256.New(), make([]byte, sha256.Size)
	if _, err := io.Copy(hash, io.NewSectionReader(f.file, 0, f.end)); err != nil {
		return err
	}
	if _, err := f.file.ReadAt(sum, f.end); err != nil {
		return err
	}
	if !bytes.Equal(sum, hash.Sum(nil)) {
		return ErrDamaged
	}
	if string(start) != header {
		return errors.New("the backup is in the format of a newer Laurel: upgrade Laurel to restore it")
	}
	return nil
}

// read starts at the beginning, and leaves the reader at the first table.
func (f *File) read() (m Manifest, tables *bufio.Reader, err error) {
	stream, err := gzip.NewReader(io.NewSectionReader(f.file, int64(len(header)), f.end-int64(len(header))))
	if err != nil {
		return m, nil, ErrDamaged
	}
	tables = bufio.NewReaderSize(stream, bufferSize)
	line, err := tables.ReadBytes('\n')
	if err != nil {
		return m, nil, ErrDamaged
	}
	if err := json.Unmarshal(line, &m); err != nil {
		return m, nil, ErrDamaged
	}
	return m, tables, nil
}

// section reads one table's rows. COPY doubles every backslash of a value, so no row can look like the end.
type section struct {
	from          *bufio.Reader
	rest          []byte
	midLine, done bool
}

func (s *section) Read(p []byte) (n int, err error) {
	for n < len(p) && !s.done {
		if len(s.rest) == 0 {
			s.rest, err = s.from.ReadSlice('\n')
			if err != nil && err != bufio.ErrBufferFull {
				return n, ErrDamaged
			}
			s.done = !s.midLine && string(s.rest) == endOfTable
			if s.done {
				break
			}
			s.midLine = err != nil
		}
		copied := copy(p[n:], s.rest)
		n, s.rest = n+copied, s.rest[copied:]
	}
	if s.done {
		return n, io.EOF
	}
	return n, nil
}
