package main

import (
	"bufio"
	"context"
	"io"
	"io/fs"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

type result struct {
	status         int
	stdout, stderr string
}

// site runs commands on one data directory.
type site struct {
	t     *testing.T
	flags []string
}

func newSite(t *testing.T) site {
	t.Parallel()
	return site{t, []string{"--data-dir", t.TempDir(), "--database-url", dbtest.URL(t)}}
}

func (s site) args(words []string) []string { return slices.Concat([]string{"laurel"}, s.flags, words) }

func (s site) try(words ...string) result {
	var stdout, stderr strings.Builder
	status := run(s.t.Context(), s.args(words), &stdout, &stderr)
	return result{status, strings.TrimSpace(stdout.String()), stderr.String()}
}

func (s site) do(words ...string) string {
	s.t.Helper()
	r := s.try(words...)
	require.Zero(s.t, r.status, r.stderr)
	return r.stdout
}

// serve returns the address that the server prints, and a function that stops it and gives its exit status.
func (s site) serve(words ...string) (address string, stop func() int) {
	ctx, cancel := context.WithCancel(s.t.Context())
	printed, stdout := io.Pipe()
	status := make(chan int, 1)
	go func() {
		defer stdout.Close()
		status <- run(ctx, s.args(append([]string{"serve", "--listen", "127.0.0.1:0", "--log-level", "error"}, words...)), stdout, s.t.Output())
	}()
	stop = sync.OnceValue(func() int { cancel(); return <-status })
	s.t.Cleanup(func() { stop() })
	line, err := bufio.NewReader(printed).ReadString('\n')
	require.NoError(s.t, err)
	return strings.TrimSpace(line[strings.Index(line, "http"):]), stop
}

func get(t *testing.T, address, token string) int {
	request := apptest.Must(http.NewRequest(http.MethodGet, address, nil))(t)
	request.Header.Set("Authorization", "Bearer "+token)
	answer := apptest.Must(http.DefaultClient.Do(request))(t)
	defer answer.Body.Close()
	return answer.StatusCode
}

func TestCommandsWorkBesideTheServerAndAloneOnTheManagedPostgres(t *testing.T) {
	t.Parallel()
	s := site{t, []string{"--data-dir", dbtest.DataDir(t)}}
	setup, stop := s.serve()
	base, _, isSetup := strings.Cut(setup, "/setup?t=")
	require.True(t, isSetup, setup)
	for _, address := range []string{setup, base + "/healthz", base + "/readyz"} {
		require.Equal(t, 200, get(t, address, ""), address)
	}
	s.do("org", "create", "north", "--name", "North Works")
	require.Regexp(t, `^\{"id":"[0-9a-f-]{36}","user_id":"did:key:z6Mk\w+","number":1\}$`,
		s.do("person", "create", "--org", "north", "--email", "ada@example.org", "--name", "Ada, Sample", "--role", "admin", "--role", "improver"))
	require.Equal(t, 404, get(t, setup, ""), "there is an organisation now")
	require.Equal(t, 200, get(t, s.do("sign-in-link", "--org", "north", "--email", "ADA@example.org"), ""), "the link is to where the server is")
	require.Zero(t, stop())

	token := s.do("token", "create", "--org", "north", "--email", "ada@example.org")
	base, _ = s.serve()
	require.Equal(t, 200, get(t, base+"/admin/credential-types", token))
}

func TestEachMistakeGetsOneSentence(t *testing.T) {
	s := newSite(t)
	s.do("org", "create", "north", "--name", "North Works")
	busy := apptest.Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	defer busy.Close()
	closed := apptest.Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	closed.Close()
	const serve = "serve --listen 127.0.0.1:0 "
	for command, want := range map[string]string{
		"serve --listen " + busy.Addr().String():                                        "already in use",
		"serve --listen 8080":                                                           "an address and a port",
		"serve --demo --listen 0.0.0.0:0":                                               "must be loopback",
		serve + "--demo --public-url https://laurel.example.org":                        "must be loopback",
		serve + "--public-url laurel.example.org":                                       "must look like https://",
		serve + "--smtp-url mail.example.org":                                           "smtp://",
		serve + "--mail-from nobody":                                                    "address",
		serve + "--trusted-proxies everyone":                                            "CIDR",
		serve + "--log-level loud":                                                      "debug, info, warn or error",
		serve + "--database-url postgres://u:hunter2@" + closed.Addr().String() + "/db": closed.Addr().String(),
		"serve --colour":                                                                "-colour",
		"dance":                                                                         `no command "dance"`,
		"org create north --name Again":                                                 "is taken",
		"org create North! --name Again":                                                "lower-case",
		"org create south":                                                              "needs --name",
		"person create --org south --email a@example.org --name A":                      `no organisation with the slug "south"`,
		"person create --org north --email a --name A":                                  "name@example.org",
		"person create --org north --email a@example.org --name A --role boss":          "not a role",
		"person create --org north --email a@example.org --name A --scope unknown":      "no credential type",
		"token create --org north --email a@example.org":                                "nobody in north",
	} {
		r := s.try(strings.Fields(command)...)
		assert.Equal(t, result{1, "", r.stderr}, r, command)
		assert.Contains(t, r.stderr, want, command)
		assert.Equal(t, 1, strings.Count(r.stderr, "\n"), "%s: %s", command, r.stderr)
		assert.NotContains(t, r.stderr, "hunter2")
	}
}

func TestAnotherMasterKeyIsRefused(t *testing.T) {
	s := newSite(t)
	s.do("org", "create", "north", "--name", "North Works")
	info := apptest.Must(os.Stat(filepath.Join(s.flags[1], "master.key")))(t)
	require.Equal(t, fs.FileMode(0o600), info.Mode().Perm())
	require.Contains(t, s.try("serve", "--listen", "127.0.0.1:0", "--data-dir", t.TempDir()).stderr, "master key is not the one")
}

func TestVersionAndPreviewNeedNoDatabase(t *testing.T) {
	t.Parallel()
	s := site{t, []string{"--database-url", "unusable"}}
	require.Regexp(t, `^laurel \S+$`, s.do("version"))
	file := filepath.Join(t.TempDir(), "list.csv")
	require.NoError(t, os.WriteFile(file, []byte("email;name\r\nzoe@example.org;Zo\xeb\r\n"), 0o600))
	require.JSONEq(t, `{"columns":["email","name"],"rows":[{"email":"zoe@example.org","name":"Zoë"}],"problems":[]}`, s.do("batch", "preview", file))
}

func TestMetricsAreServedOnlyOnTheirOwnListener(t *testing.T) {
	s := newSite(t)
	s.do("org", "create", "north", "--name", "North Works")
	free := apptest.Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	free.Close()
	base, _ := s.serve("--metrics-listen", free.Addr().String())
	require.Equal(t, 404, get(t, base+"/metrics", ""))
	require.Equal(t, 200, get(t, base+"/o/north/did.json", ""))

	answer := apptest.Must(http.Get("http://" + free.Addr().String() + "/metrics"))(t)
	defer answer.Body.Close()
	text := string(apptest.Must(io.ReadAll(answer.Body))(t))
	require.Contains(t, text, `laurel_http_request_duration_seconds_count{method="GET",route="/o/:slug/did.json",status="200"} 1`)
	require.Contains(t, text, "laurel_database_up 1")
	require.NotContains(t, text, "north")
}

func TestTheDemoRefusesADatabaseThatIsInRealUse(t *testing.T) {
	s := newSite(t)
	s.do("org", "create", "north", "--name", "North Works")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var stderr strings.Builder
	require.Equal(t, 1, run(ctx, s.args([]string{"serve", "--demo", "--listen", "127.0.0.1:0"}), onWrite(cancel), &stderr))
	require.Contains(t, stderr.String(), "real use")
	require.Contains(t, s.try("sign-in-link", "--org", "riverside", "--email", "morgan@example.org").stderr, "no organisation")
}

// onWrite calls a function at the first line that a server prints.
type onWrite func()

func (f onWrite) Write(p []byte) (int, error) {
	f()
	return len(p), nil
}
