package mail_test

import (
	"bytes"
	netmail "net/mail"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/platform/job/jobtest"
	"github.com/laurel-portal/laurel/app/platform/mail"
	"github.com/laurel-portal/laurel/app/platform/mail/smtptest"
	"github.com/laurel-portal/laurel/app/platform/message"
)

func TestTextHoldsEveryPartWithTheLinkOnItsOwnLine(t *testing.T) {
	t.Parallel()
	m := invitation("ada")
	m.Heading, m.Paragraphs, m.Code = "Well done", []string{"One.", "Two."}, "012345"
	text, _ := mail.Render(m, message.English)
	require.Equal(t, "Well done\n\nOne.\n\nTwo.\n\nCredential: First aid\nValid until: 3 March 2030\n\n012345\n\n"+
		"Add to your wallet:\n"+link+"\n\nThe link works for 14 days.\n\nSent by Example Trust\n", text)
}

func TestPeoplesTextStaysTextInHTML(t *testing.T) {
	t.Parallel()
	const markup = `"><script>alert(1)</script>`
	_, html := mail.Render(mail.Message{
		Subject: markup, Heading: markup, Paragraphs: []string{markup}, Code: markup, Footnote: markup,
		Sender: mail.Sender{Name: markup, LogoURL: markup, Colour: "red;" + markup},
		Facts:  []mail.Fact{{Label: markup, Value: markup}},
		Button: mail.Button{Label: markup, URL: "javascript:alert(1)"},
	}, message.English)
	require.NotContains(t, html, "<script")
	require.NotContains(t, html, `href="javascript`)
	require.Contains(t, html, "background:#1f5c45")
}

func TestTheButtonIsLegibleOnAnyColour(t *testing.T) {
	t.Parallel()
	for ground, ink := range map[string]string{"": "#ffffff", "#ffd400": "#000000", "#00008B": "#ffffff"} {
		m := invitation("ada")
		m.Sender.Colour = ground
		_, html := mail.Render(m, message.English)
		require.Contains(t, html, "24px;color:"+ink)
	}
}

func TestPeoplesTextStaysTextInHeaders(t *testing.T) {
	t.Parallel()
	server := smtptest.Start(t, smtptest.Options{})
	f := setUp(t, server.Config())
	texts := map[string]string{
		"Ada\r\nBcc: eve@example.org":  "Ada Bcc: eve@example.org",
		`Eve" <eve@example.org>, "A\`:  `Eve" <eve@example.org>, "A\`,
		`Zoë, <eve@example.org> (é) "`: `Zoë, <eve@example.org> (é) "`,
		"=?utf-8?q?Bank?=\x00":         "= ?utf-8?q?Bank?=",
		strings.Repeat("é", 100):       strings.Repeat("é", 100),
	}
	for text, want := range texts {
		m := invitation("ada")
		m.ToName, m.Subject, m.Sender.Name, m.Sender.ReplyTo = text, text, text, text
		m.Paragraphs = []string{"before\r\n.\r\nafter"}
		f.send(m)
		jobtest.Run(t, f.queue)
		all := server.Messages()
		raw, err := netmail.ReadMessage(bytes.NewReader(all[len(all)-1].Data))
		require.NoError(t, err)
		require.Empty(t, raw.Header.Get("Bcc")+raw.Header.Get("Reply-To"))
		got := all[len(all)-1].Read(t)
		require.Equal(t, []string{want, want, want, "ada@example.org"}, []string{got.ToName, got.FromName, got.Subject, got.To})
		require.Contains(t, got.Text, "before\n.\nafter")
	}
}
