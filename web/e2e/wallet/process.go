package wallet

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"
)

const commandTimeout = 2 * time.Minute

type request struct {
	ID      int    `json:"id"`
	Command string `json:"command"`
	Input   any    `json:"input"`
}

type reply struct {
	ID     int             `json:"id"`
	Result json.RawMessage `json:"result"`
	Error  *Error          `json:"error"`
}

// process is the one Node process that a test binary shares, since loading the
// libraries costs far more than using them. It ends when its input closes,
// which is when the test binary does.
type process struct {
	mu      sync.Mutex // Guards input and lastID.
	input   *json.Encoder
	lastID  int
	waiting sync.Map // Of request id to chan reply.

	ended chan struct{}
	why   error // Set before ended is closed.
}

var shared = sync.OnceValues(start)

func start() (*process, error) {
	// Looking at the scripts makes `go test` drop its cached result when they change.
	scripts, _ := filepath.Glob(filepath.Join(dir(), "*.mjs"))
	for _, script := range scripts {
		if _, err := os.Stat(script); err != nil {
			return nil, err
		}
	}
	var stderr bytes.Buffer
	cmd := exec.Command("node", "main.mjs")
	cmd.Dir, cmd.Stderr = dir(), &stderr
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	p := &process{input: json.NewEncoder(stdin), ended: make(chan struct{})}
	go func() {
		readErr := p.deliver(stdout)
		_ = cmd.Process.Kill() // It may have ended already.
		waitErr := cmd.Wait()
		p.why = fmt.Errorf("%v, %v\n%s", readErr, waitErr, &stderr)
		close(p.ended)
	}()
	return p, nil
}

func (p *process) deliver(output io.Reader) error {
	for decoder := json.NewDecoder(output); ; {
		var r reply
		if err := decoder.Decode(&r); err != nil {
			return err
		}
		if waiter, ok := p.waiting.LoadAndDelete(r.ID); ok {
			waiter.(chan reply) <- r
		}
	}
}

func (p *process) send(command string, input any) (<-chan reply, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.lastID++
	waiter := make(chan reply, 1)
	p.waiting.Store(p.lastID, waiter)
	return waiter, p.input.Encode(request{ID: p.lastID, Command: command, Input: input})
}

func run[T any](t testing.TB, command string, input any) (result T, err error) {
	t.Helper()
	Require(t)
	p, err := shared()
	if err != nil {
		t.Fatalf("start the wallet: %v", err)
	}
	waiter, err := p.send(command, input)
	if err != nil {
		t.Fatalf("send %s to the wallet: %v", command, err)
	}
	select {
	case r := <-waiter:
		if r.Error != nil {
			return result, r.Error
		}
		if err := json.Unmarshal(r.Result, &result); err != nil {
			t.Fatalf("read the wallet's answer to %s: %v", command, err)
		}
	case <-p.ended:
		t.Fatalf("the wallet ended during %s: %v", command, p.why)
	case <-time.After(commandTimeout):
		t.Fatalf("the wallet did not finish %s in %s", command, commandTimeout)
	}
	return result, nil
}
