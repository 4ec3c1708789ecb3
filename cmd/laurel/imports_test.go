package main

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/laurel-portal/laurel/"

// layers are the packages of app, the lowest first. A package may import only those on earlier lines.
var layers = [][]string{
	{"platform"},
	{"format", "sheet", "pass", "pdf", "artwork"},
	{"account"},
	{"keyring", "webhook", "sso", "factor"},
	{"statuslist"},
	{"grant"},
	{"offer", "workflow", "door", "audit", "dashboard", "team"},
	{"issuance", "receipt", "export", "badge", "card"},
	{"verification"},
	{"presentation", "certificate"},
	{"invitation"},
	{"review", "batch", "importer"},
	{"privacy"},
	{""}, // app itself
	{"demo"},
}

// withoutDatabase are the packages of app that only compute, or call other services.
var withoutDatabase = []string{"format", "sheet", "pass", "pdf", "artwork"}

var tiers = []string{"db", "static", "app", "views", "web", "cmd"}

func layerOf(feature string) int {
	return slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, feature) })
}

// forTests reports whether a package exists only to support tests, which may import what they like.
func forTests(path string) bool { return regexp.MustCompile(`test(/|$)|^web/e2e`).MatchString(path) }

// forbidden says why one of our packages may not import a package, or gives "".
func forbidden(from, to string) string {
	fromTier, fromRest, _ := strings.Cut(from, "/")
	to, ours := strings.CutPrefix(to, module)
	toTier, toRest, _ := strings.Cut(to, "/")
	fromFeature, _, _ := strings.Cut(fromRest, "/")
	toFeature, _, _ := strings.Cut(toRest, "/")
	isSQL := regexp.MustCompile(`^github.com/(uptrace|jackc)/`).MatchString(to)
	switch {
	case !ours && strings.HasPrefix(to, "github.com/gin-gonic") && fromTier != "web":
		return "only web speaks HTTP through gin"
	case isSQL && fromTier != "app" && fromTier != "db":
		return "only app and db write SQL"
	case (isSQL || to == "db") && fromTier == "app" && slices.Contains(withoutDatabase, fromFeature):
		return "this package has no database"
	case !ours:
	case forTests(to):
		return "that package is for tests"
	case slices.Index(tiers, toTier) > slices.Index(tiers, fromTier):
		return "imports run cmd > web > views > app > db"
	case fromTier != "app" || toTier != "app" || fromFeature == toFeature:
	case layerOf(fromFeature) < 0 || layerOf(toFeature) < 0:
		return "give both a place in layers"
	case layerOf(toFeature) >= layerOf(fromFeature):
		return "inside app, imports run only downward"
	}
	if strings.HasPrefix(from, "web/api/") && strings.HasPrefix(to, "web/api/") && to != "web/api/spec" {
		return "the interfaces share no code with each other"
	}
	if strings.HasPrefix(from, "web/pages/") && strings.HasPrefix(to, "web/pages/") && to != "web/pages/kit" {
		return "the areas of pages share only kit"
	}
	return ""
}

func TestImportsRunOnlyDownward(t *testing.T) {
	t.Parallel()
	require.NotEmpty(t, forbidden("app/account", module+"app/offer"))
	require.NotEmpty(t, forbidden("app/platform/mail", module+"app/account"))
	require.NotEmpty(t, forbidden("app/format/vc", module+"db"))
	require.NotEmpty(t, forbidden("web/pages", "github.com/uptrace/bun"))
	require.NotEmpty(t, forbidden("web/pages/holder", module+"web/pages/queue"))

	listed, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	require.NoError(t, err)
	require.Contains(t, string(listed), module+"app/account ")
	for line := range strings.Lines(string(listed)) {
		paths := strings.Fields(line)
		if from := strings.TrimPrefix(paths[0], module); !forTests(from) {
			for _, to := range paths[1:] {
				assert.Empty(t, forbidden(from, to), "%s imports %s", from, to)
			}
		}
	}
}
