package fault

import "github.com/laurel-portal/laurel/app/platform/message"

// Noun names an input in messages: "label". It must be a constant. The catalogue holds each sentence about
// it whole, such as "Enter the label.", because other languages inflect the rest to agree with the noun.
// One of several inputs has %d for its place, as in "title of step %d". A Check takes that number last.
type Noun string

// Keys lists every sentence that a Check may make about the noun.
func (n Noun) Keys() []message.Key {
	return []message.Key{n.missing(), n.notOneLine(), n.notText(), n.tooLong()}
}

func (n Noun) missing() message.Key    { return n.between("Enter the ", ".") }
func (n Noun) notOneLine() message.Key { return n.between("The ", " must fit on one line.") }
func (n Noun) notText() message.Key    { return n.between("The ", " holds characters that are not text.") }
func (n Noun) tooLong() message.Key    { return n.between("The ", " must be %d characters or fewer.") }

func (n Noun) between(before, after string) message.Key {
	return message.Key(before + string(n) + after)
}
