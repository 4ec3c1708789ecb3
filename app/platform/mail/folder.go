package mail

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

const extension = ".eml"

// folder keeps messages as files that only we can read, since they hold sign-in links.
type folder string

func newFolder(dir string) (folder, error) {
	if dir == "" {
		return "", errors.New("mail needs either an SMTP URL or a folder")
	}
	return folder(dir), nil
}

// send names the file by date and id, so that names sort by age and a second attempt replaces the first.
func (f folder) send(_ context.Context, e envelope) error {
	if err := f.write(e.date.UTC().Format("20060102T150405Z")+"-"+e.id+extension, e.data); err != nil {
		return fmt.Errorf("cannot write to the mail folder: %w", err)
	}
	return nil
}

func (f folder) write(name string, data []byte) error {
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return err
	}
	temp, err := os.CreateTemp(string(f), ".writing-*") // mode 0600
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name()) // gone already, once it is renamed
	_, err = temp.Write(data)
	if err := errors.Join(err, temp.Sync(), temp.Close()); err != nil {
		return err
	}
	return os.Rename(temp.Name(), filepath.Join(string(f), name))
}

func (folder) close() {}
