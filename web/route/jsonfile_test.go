package route

import (
	"io"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/gin-gonic/gin"
	"github.com/stretchr/testify/require"
)

type namedFile struct {
	Name  string
	Inner struct{ File string }
}

func readWithFile(t *testing.T, body string) (fields namedFile, file []byte, err error) {
	c := &Call{Context: &gin.Context{Request: httptest.NewRequest("POST", "/", iotest.OneByteReader(strings.NewReader(body)))}}
	defer c.RemoveUploads()
	content, err := c.ReadJSONWithFile(&fields, "file")
	if content != nil && err == nil {
		file, err = io.ReadAll(content)
		require.NoError(t, err)
	}
	return fields, file, err
}

func TestAFileIsTakenOutOfAJSONBodyHoweverItIsEscaped(t *testing.T) {
	t.Parallel()
	for _, field := range []string{`"file":"+/+/QQ=="`, `"FILE" : "+/+/QQ"`, `"f\u0069le":"\u002B\/+/\r\nQQ\u003d\u003d\n"`} {
		fields, file, err := readWithFile(t, `{"inner": {"file": "kept"}, `+field+`, "name": "\"file\":\"\\"}`)
		require.NoError(t, err, field)
		require.Equal(t, "\xfb\xff\xbfA", string(file), field)
		require.Equal(t, []string{`"file":"\`, "kept"}, []string{fields.Name, fields.Inner.File})
	}
	_, file, err := readWithFile(t, `{"file": null, "name": "file"}`)
	require.NoError(t, err)
	require.Nil(t, file)
}

func TestABodyWithABadFileIsRefused(t *testing.T) {
	t.Parallel()
	for body, want := range map[string]string{
		`{"file": "%%%"}`: "not base64", `{"file": "QQ==QQ"}`: "not base64", `{"file": "QUJDR"}`: "not base64", `{"file": "QQ\""}`: "not base64",
		`{"file": "QQ`: "middle of its file", `{"file": "QQ",`: "not valid JSON", `{"file": "QQ", "file": "QQ"}`: "twice",
	} {
		_, _, err := readWithFile(t, body)
		require.ErrorContains(t, err, want, body)
	}
}
