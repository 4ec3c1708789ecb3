package mail

import "github.com/laurel-portal/laurel/app/platform/id"

// Topic says what kind of thing a message is about. It is stored, so its text never changes.
type Topic string

// Message is one mail to one person. All its text is plain text.
type Message struct {
	Org    id.Org    `json:"-"`
	Person id.Person `json:"-"` // optional; lets Erase find the message
	Topic  Topic     `json:"-"`
	Ref    string    `json:"-"` // optional id of what it is about

	To         string   `json:"to"`
	ToName     string   `json:"to_name,omitzero"`
	Subject    string   `json:"subject"`
	Sender     Sender   `json:"sender,omitzero"`
	ImageURL   string   `json:"image_url,omitzero"` // above the heading
	Heading    string   `json:"heading,omitzero"`
	Paragraphs []string `json:"paragraphs,omitzero"`
	Facts      []Fact   `json:"facts,omitzero"`
	Button     Button   `json:"button,omitzero"`
	Others     []Button `json:"others,omitzero"` // quieter ones beside it, whose links have the same token
	Code       string   `json:"code,omitzero"`   // a one-time code, shown large
	Footnote   string   `json:"footnote,omitzero"`
	// Bulk messages keep to the configured rate, and never hold up the others.
	Bulk bool `json:"bulk,omitzero"`
}

// Sender is the organisation as the reader sees it. The From address is the installation's.
type Sender struct {
	Name    string `json:"name,omitzero"`
	ReplyTo string `json:"reply_to,omitzero"`
	LogoURL string `json:"logo_url,omitzero"`
	Colour  string `json:"colour,omitzero"` // #rrggbb
}

// Fact is one row of a message's small table.
type Fact struct {
	Label string `json:"label"`
	Value string `json:"value"`
}

// Button is something that a message asks its reader to do.
type Button struct {
	Label string `json:"label"`
	URL   string `json:"url"`
}

// State is how far a message has come.
type State string

const (
	Queued    State = "queued"    // not tried yet; never an outcome
	Sent      State = "sent"      // the server took it
	Deferred  State = "deferred"  // it will be tried again
	Rejected  State = "rejected"  // the server refused it for good
	Abandoned State = "abandoned" // we gave up
)

// Outcome is the result of one attempt.
type Outcome struct {
	Org   id.Org
	Ref   string
	State State
	// RecipientInvalid marks a rejection that blames the address.
	RecipientInvalid bool
	// Reason is fit to store and show: it holds neither the recipient's address nor the link or code.
	Reason   string
	Attempts int
}
