package e2e_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/demo"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/web/e2e/wallet"
	"github.com/laurel-portal/laurel/web/webtest"
)

const docsDir = "../../docs"

func TestEachInterfacesExampleInTheDocsRuns(t *testing.T) {
	t.Parallel()
	for _, tool := range []string{"bash", "curl", "jq"} {
		if _, err := exec.LookPath(tool); err != nil {
			wallet.SkipOrFail(t, tool+" is not installed")
		}
	}
	s := webtest.Start(t)
	o := s.NewOrg(demo.Slug)
	o.Grant(o.Person("ben"), o.Type("first_aid"), nil)
	o.Type("site_safety")
	o.Type("food_hygiene", apptest.WithClaims(grant.Definition{Name: "level", Type: grant.Number}))
	token := func(scopes ...account.TokenScope) string {
		return string(apptest.Must(s.Accounts.CreateToken(s.Ctx, o.Admin, account.TokenInput{Name: "Docs", Scopes: scopes}))(t))
	}
	environment := append(os.Environ(), "no_proxy=*", "LAUREL="+s.URL, "TOKEN="+token(), "ACCESS_TOKEN="+token(account.ScopePeople), "USER_ID="+o.UserID(o.Person("amara")))

	// No job is run here, so the example's webhook is never called.
	for page, want := range map[string]string{
		"qualifications": `"is_active":true`, "offers": "openid-credential-offer://", "invitations": `"MINT_AND_DELIVER"`,
		"webhooks": `"secret":"whsec_`, "access": `(?s)"granted":true.*"granted":false`, "standing": `(?s)"FA-1042".*"status":"suspended".*"status":"active"`,
		"cards": `"url":"http.*/cards/`, "certificates": `"OpenBadgeCredential"`,
		"importing": `"grants":{"created":2,`, "teams": `"Amara Sample","first_aid":{"state":"missing","required":true`,
	} {
		text := apptest.Must(os.ReadFile(filepath.Join(docsDir, page+".md")))(t)
		example := regexp.MustCompile("(?s)```sh\n(.*?)```").FindSubmatch(text)
		require.NotNil(t, example, page)
		run := exec.CommandContext(t.Context(), "bash", "-euo", "pipefail", "-c", string(example[1]))
		run.Env = environment
		printed, err := run.CombinedOutput()
		assert.NoError(t, err, "%s: %s", page, printed)
		assert.Regexp(t, want, string(printed), page)
	}
}

func TestEveryLinkInTheDocsLeadsToAFile(t *testing.T) {
	t.Parallel()
	pages := append(apptest.Must(filepath.Glob(docsDir+"/*.md"))(t), "../../README.md")
	for _, page := range pages {
		for _, link := range regexp.MustCompile(`\]\(([^):#]+)[)#]`).FindAllStringSubmatch(string(apptest.Must(os.ReadFile(page))(t)), -1) {
			_, err := os.Stat(filepath.Join(filepath.Dir(page), link[1]))
			assert.NoError(t, err, page)
		}
	}
}
