package mail

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime"
	"mime/multipart"
	netmail "net/mail"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// Stored is a message read back as its recipient would see it.
type Stored struct {
	Name           string // of its file
	MessageID      string
	To, ToName     string // To and From are bare addresses
	From, FromName string
	Subject        string
	Date           time.Time
	Text, HTML     string
}

var linkPattern = regexp.MustCompile(`(?m)^https?://\S+$`)

// Links returns the addresses that stand on a line of their own in the text, as a button's does.
func (s Stored) Links() []string { return linkPattern.FindAllString(s.Text, -1) }

// ReadDir returns the messages in a mail folder, newest first. A missing folder holds none.
func ReadDir(dir string) ([]Stored, error) { return ReadNewest(dir, -1) }

// ReadNewest is ReadDir for at most limit messages, or all if it is negative.
func ReadNewest(dir string, limit int) ([]Stored, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var all []Stored
	for _, entry := range slices.Backward(entries) {
		if len(all) == limit {
			break
		}
		if filepath.Ext(entry.Name()) != extension {
			continue
		}
		stored, err := ReadFile(dir, entry.Name())
		if err != nil {
			return nil, err
		}
		all = append(all, stored)
	}
	return all, nil
}

// ReadFile reads one message by its Name. Any name but that of a message in dir gives fs.ErrNotExist.
func ReadFile(dir, name string) (Stored, error) {
	if filepath.Base(name) != name || !filepath.IsLocal(name) || filepath.Ext(name) != extension || oneLine(name) != name {
		return Stored{}, fs.ErrNotExist
	}
	file, err := os.Open(filepath.Join(dir, name))
	if err != nil {
		return Stored{}, err
	}
	defer file.Close()
	stored, err := Parse(file)
	if err != nil {
		return Stored{}, fmt.Errorf("cannot read the message %s: %w", name, err)
	}
	stored.Name = name
	return stored, nil
}

// Parse reads a message of the form that the outbox writes.
func Parse(r io.Reader) (Stored, error) {
	msg, err := netmail.ReadMessage(r)
	if err != nil {
		return Stored{}, err
	}
	to, toErr := netmail.ParseAddress(msg.Header.Get("To"))
	from, fromErr := netmail.ParseAddress(msg.Header.Get("From"))
	subject, subjectErr := new(mime.WordDecoder).DecodeHeader(msg.Header.Get("Subject"))
	date, dateErr := msg.Header.Date()
	_, params, typeErr := mime.ParseMediaType(msg.Header.Get("Content-Type"))
	if err := errors.Join(toErr, fromErr, subjectErr, dateErr, typeErr); err != nil {
		return Stored{}, err
	}
	s := Stored{
		MessageID: msg.Header.Get("Message-ID"), Subject: subject, Date: date.UTC(),
		To: to.Address, ToName: to.Name, From: from.Address, FromName: from.Name,
	}
	for parts := multipart.NewReader(msg.Body, params["boundary"]); ; {
		part, err := parts.NextPart()
		if err == io.EOF {
			return s, nil
		}
		if err != nil {
			return Stored{}, err
		}
		content, err := io.ReadAll(part)
		if err != nil {
			return Stored{}, err
		}
		body := strings.ReplaceAll(string(content), "\r\n", "\n")
		if strings.HasPrefix(part.Header.Get("Content-Type"), "text/html") {
			s.HTML = body
		} else {
			s.Text = body
		}
	}
}
