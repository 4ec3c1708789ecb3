package local

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/laurel-portal/laurel/db"
)

const anyVersion = 0

// usualPlaces are where packages put the server, which is often off PATH.
var usualPlaces = []string{
	"/usr/lib/postgresql/*/bin", "/usr/pgsql-*/bin", "/usr/libexec/postgresql*", "/usr/lib/postgresql*/bin", "/usr/local/pgsql/bin",
	"/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin", "/Library/PostgreSQL/*/bin",
	`C:\Program Files\PostgreSQL\*\bin`,
}

// findBinaries returns the folder of a Postgres of the given major version, or of the newest there is.
func (c *cluster) findBinaries(ctx context.Context, major int) (string, error) {
	best, newest := "", db.OldestPostgres-1
	for _, dir := range systemDirs(ctx) {
		switch version := c.versionIn(ctx, dir); {
		case major != anyVersion && version == major:
			return dir, nil
		case major == anyVersion && version > newest:
			best, newest = dir, version
		}
	}
	if best != "" {
		return best, nil
	}
	if major != anyVersion && major != npmMajor {
		return "", fmt.Errorf("the data in %s needs Postgres %d, which is not installed: install it (on Debian, apt install postgresql-%[2]d)", c.dir(), major)
	}
	dir, err := c.npmBinaries(ctx)
	if err != nil {
		wanted := fmt.Sprintf("%d or later", db.OldestPostgres)
		if major != anyVersion {
			wanted = strconv.Itoa(major)
		}
		return "", fmt.Errorf("found no Postgres and cannot fetch one (%w): install Postgres %s (apt install postgresql, or brew install postgresql), or give --database-url", err, wanted)
	}
	return dir, nil
}

func systemDirs(ctx context.Context) (dirs []string) {
	for _, pattern := range usualPlaces {
		matches, _ := filepath.Glob(pattern)
		dirs = append(dirs, matches...)
	}
	if path, err := exec.LookPath("postgres"); err == nil {
		dirs = append(dirs, filepath.Dir(path))
	}
	if output, err := exec.CommandContext(ctx, "pg_config", "--bindir").Output(); err == nil {
		dirs = append(dirs, strings.TrimSpace(string(output)))
	}
	return dirs
}

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// versionIn runs the server as it will later be run, and returns its major version, or 0.
func (c *cluster) versionIn(ctx context.Context, dir string) int {
	if _, err := os.Stat(dir); err != nil {
		return 0
	}
	trial := *c
	trial.binDir = dir
	output, _ := trial.command(ctx, "postgres", "--version").Output()
	match := versionPattern.FindSubmatch(output)
	if match == nil {
		return 0
	}
	major, _ := strconv.Atoi(string(match[1]))
	return major
}
