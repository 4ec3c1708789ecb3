package browser_test

import (
	"bytes"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/a-h/templ"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/views/ui"
	"github.com/laurel-portal/laurel/web/e2e/browser"
)

func TestQRCodeScansInDarkModeOnAPhone(t *testing.T) {
	t.Parallel()
	offer := "openid-credential-offer://?credential_offer_uri=" + strings.Repeat("aB3%2F", 25)
	name := strings.Repeat("W", 200)
	card := ui.CredentialCard(ui.Credential{Label: name, Holder: name, Colour: "#c8552b", Status: "Active", Tone: ui.Good})
	site := serve(t, map[string]http.Handler{"/": templ.Handler(nest(ui.Holder(frame), ui.Header(name), card, ui.QR(offer, "QR code to add it")))})
	p := browser.New(t)
	p.Dark(true)
	p.Viewport(360, 640)
	p.Go(site.URL)

	require.Equal(t, offer, p.ScanQR())
	require.Empty(t, p.SidewaysScroll())
	require.Empty(t, p.Errors())
	require.True(t, bytes.HasPrefix(p.PDF(), []byte("%PDF")))
	require.Empty(t, p.Axe())
}

func TestAuditsNoticeABadPage(t *testing.T) {
	t.Parallel()
	bad := templ.Raw(`<input><svg width="2000" height="9"></svg><p style="color:red">Text</p>`)
	p := browser.New(t)
	p.Go(serve(t, map[string]http.Handler{"/": templ.Handler(staffPage("Bad", bad))}).URL)

	require.Contains(t, p.SidewaysScroll(), "svg")
	require.Contains(t, strings.Join(p.Axe(), "\n"), "label:")
	require.Contains(t, strings.Join(p.Errors(), "\n"), "Content Security Policy")
}

func TestRefusedFormKeepsItsValuesWithAndWithoutScript(t *testing.T) {
	t.Parallel()
	site := serve(t, map[string]http.Handler{"/": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var f ui.Form
		status := http.StatusOK
		if _, file, err := r.FormFile("image"); err == nil {
			f, status = ui.Form{Values: r.PostForm, Err: fault.Field("image", "%s is empty.", file.Filename)}, http.StatusUnprocessableEntity
		}
		form := nest(ui.PostForm("/").Multipart(), f.Input("label", "Label").Optional(), f.Date("from", "From"), f.File("image", "Image", ""),
			f.Select("size", "Size", ui.Opt("s", "Small"), ui.Opt("l", "Large")), f.Checkbox("open", "Open to all"), ui.Submit("Save"))
		templ.Handler(staffPage("New type", f.Summary(), form), templ.WithStatus(status)).ServeHTTP(w, r)
	})})
	image := filepath.Join(t.TempDir(), "badge.png")
	require.NoError(t, os.WriteFile(image, nil, 0o600))

	for _, script := range []bool{true, false} {
		p := browser.New(t)
		p.JavaScript(script)
		p.Viewport(360, 640)
		p.Go(site.URL)
		p.Fill("Label", "Première aide")
		p.Fill("From", "2027-03-04")
		p.Select("Size", "Large")
		p.Check("Open to all")
		p.Upload("Image", image)
		p.Click("Save")

		require.Contains(t, p.Text(), "badge.png is empty.")
		require.Equal(t, script, strings.HasPrefix(p.Focused(), "There is a problem"))
		require.Equal(t, []string{"Première aide", "2027-03-04", "l"}, []string{p.Value("Label"), p.Value("From"), p.Value("Size")})
		require.Empty(t, p.Errors())
		p.Click("badge.png is empty.")
		require.Equal(t, "Image", p.Focused())

		p.Click("Menu")
		p.Click("People")
		require.Equal(t, site.URL+"/people", p.URL())
	}
}

func queue(w http.ResponseWriter, r *http.Request) {
	var rows []templ.Component
	for _, name := range []string{"Ada", "Ben", "Cleo"} {
		if strings.Contains(name, r.FormValue("q")) {
			rows = append(rows, ui.Row(name).Select("id", name).Actions(ui.Post("Approve", "/approve/"+name).Key("a").Swap(ui.ClosestRow)))
		}
	}
	results := nest(ui.Results(ui.Plural(len(rows), "request", "requests")),
		nest(ui.BulkBar("/bulk", "id"), ui.Submit("Deny selected")), nest(ui.Rows(), rows...))
	templ.Handler(staffPage("Queue", ui.Filters("/", ui.Form{}, "Search"), results, ui.CopyField("link", "Link", "x"))).ServeHTTP(w, r)
}

func openQueue(t *testing.T) (p *browser.Page, stop func()) {
	refusal := nest(ui.Public(frame), ui.Outcome(ui.Danger, ui.IconBan, "Too late", "Someone else decided this."))
	fewer := ui.Frame{Nav: []ui.NavGroup{{Items: []ui.NavItem{{Href: "/", Count: 2}}}}}
	site := serve(t, map[string]http.Handler{
		"/":             http.HandlerFunc(queue),
		"/approve/":     templ.Handler(templ.Join(ui.Row("Approved").Settled(), ui.Announce("Request approved"), ui.NavCounts(fewer))),
		"/approve/Cleo": templ.Handler(refusal, templ.WithStatus(http.StatusConflict)),
		"/bulk": http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			_ = r.ParseForm()
			templ.Handler(staffPage("Denied "+strings.Join(r.PostForm["id"], "+"))).ServeHTTP(w, r)
		}),
	})
	p = browser.New(t)
	p.Go(site.URL)
	return p, site.Close
}

func TestKeysDecideARowAndMoveOn(t *testing.T) {
	t.Parallel()
	p, _ := openQueue(t)
	p.Press("j", "j", "k", "a")
	p.WaitText("Request approved")
	p.WaitText("Requests 2")
	require.Contains(t, p.Focused(), "Ben")

	p.Press("x")
	p.WaitText("1 selected")
	p.Check("Select all")
	p.Click("Deny selected")
	p.WaitText("Denied Ben+Cleo")
	require.Empty(t, p.Errors())
	p.Back()
	p.WaitText("Queue")
}

func TestSearchReplacesResultsAndAddress(t *testing.T) {
	t.Parallel()
	p, _ := openQueue(t)
	p.Fill("Search", "Be")
	p.WaitGone("Cleo")
	p.WaitText("1 request")
	p.WaitURL("?q=Be")
	require.Equal(t, "Search", p.Focused())
	p.Click("Copy")
	p.WaitText("Copied")
}

func TestFailedRequestsShowABannerAndKeepTheRow(t *testing.T) {
	t.Parallel()
	p, stop := openQueue(t)
	p.Within("Cleo").Click("Approve")
	p.WaitText("Someone else decided this.")
	require.Contains(t, p.Text(), "Cleo")
	require.NotContains(t, p.Text(), "Too late")

	stop()
	p.Within("Ben").Click("Approve")
	p.WaitText("The connection was lost.")
}

func TestSecondSubmitIsIgnoredUntilThePageIsShownAgain(t *testing.T) {
	t.Parallel()
	p, _ := openQueue(t)
	require.Equal(t, []bool{true, false, true}, browser.Eval[[]bool](p, `{
		const form = document.querySelector("[data-bulk]");
		const submit = () => form.dispatchEvent(new Event("submit", {bubbles: true, cancelable: true}));
		[submit(), submit(), dispatchEvent(new Event("pageshow")) && submit()];
	}`))
}
