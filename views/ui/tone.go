package ui

// Tone is the meaning of a colour. Each has its own icon, so that colour is never the only sign.
type Tone int

const (
	Neutral Tone = iota
	Good
	Waiting
	Danger
	Info
)

var tones = [...]struct {
	class string
	icon  IconName
}{
	Neutral: {"tone-neutral", IconCircle},
	Good:    {"tone-good", IconCheckCircle},
	Waiting: {"tone-waiting", IconClock},
	Danger:  {"tone-danger", IconXCircle},
	Info:    {"tone-info", IconInfo},
}

// Class gives an element the tone's colours.
func (t Tone) Class() string { return tones[t].class }

func (t Tone) icon() IconName { return tones[t].icon }

func (t Tone) noticeIcon() IconName {
	switch t {
	case Waiting:
		return IconAlert
	case Danger:
		return IconError
	case Neutral:
		return IconInfo
	case Good, Info:
	}
	return t.icon()
}

// avatarTone varies with the name, which helps the eye down a long list.
func avatarTone(name string) Tone {
	sum := 0
	for _, r := range name {
		sum += int(r)
	}
	return [...]Tone{Good, Info, Waiting, Neutral}[sum%4]
}
