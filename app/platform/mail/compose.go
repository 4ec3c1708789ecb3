package mail

import (
	"bytes"
	"cmp"
	netmail "net/mail"
	"strings"
	"time"
	"unicode"

	gomail "github.com/wneessen/go-mail"
	"golang.org/x/net/idna"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/text"
)

// envelope is a message ready for the wire.
type envelope struct {
	id, to string
	date   time.Time
	data   []byte
}

// compose gives the same headers and text at every attempt, so that a mailbox can tell a duplicate.
func (o *Outbox) compose(messageID string, date time.Time, m Message) (envelope, error) {
	to := netmail.Address{Name: headerText(m.ToName, maxName), Address: asciiDomain(m.To)}
	from := o.from
	from.Name = cmp.Or(headerText(m.Sender.Name, maxName), from.Name)

	msg := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	msg.FromMailAddress(&from)
	msg.ToMailAddress(&to)
	if fault.IsEmail(m.Sender.ReplyTo) {
		msg.ReplyToMailAddress(&netmail.Address{Address: asciiDomain(m.Sender.ReplyTo)})
	}
	msg.Subject(headerText(m.Subject, maxSubject))
	msg.SetDateWithValue(date)
	msg.SetMessageIDWithValue(messageID + "@" + domainOf(from.Address))
	// These keep out-of-office replies away.
	msg.SetGenHeader("Auto-Submitted", "auto-generated")
	msg.SetGenHeader("X-Auto-Response-Suppress", "OOF, AutoReply")
	plain, html := Render(m, o.language)
	msg.SetBodyString(gomail.TypeTextPlain, plain)
	msg.AddAlternativeString(gomail.TypeTextHTML, html)

	data := bytes.NewBuffer(make([]byte, 0, 2*len(html)))
	_, err := msg.WriteTo(data)
	return envelope{messageID, to.Address, date, data.Bytes()}, err
}

// Limits in characters, which keep a header's lines within what SMTP allows.
const (
	maxName    = 100
	maxSubject = 250
)

// headerText keeps people's text from starting a header, or from being read as an encoded word.
func headerText(value string, limit int) string {
	return text.Shorten(strings.ReplaceAll(oneLine(value), "=?", "= ?"), limit)
}

func oneLine(text string) string {
	parts := strings.FieldsFunc(strings.ToValidUTF8(text, ""), func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	return strings.Join(parts, " ")
}

func domainOf(address string) string { return address[strings.LastIndexByte(address, '@')+1:] }

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// asciiDomain spells an international domain as every server understands it.
func asciiDomain(address string) string {
	domain := domainOf(address)
	if isASCII(domain) {
		return address
	}
	ascii, err := idna.Lookup.ToASCII(domain)
	if err != nil {
		return address
	}
	return strings.TrimSuffix(address, domain) + ascii
}
