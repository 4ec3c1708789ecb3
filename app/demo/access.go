package demo

import (
	"fmt"

	"github.com/laurel-portal/laurel/app/door"
)

// access ties the depot's doors to qualifications, hands out PINs, cards and passes, and has some tried. No provider is set up.
func (s *story) access() {
	var kinds door.Kinds
	pin := func(i int) string { return fmt.Sprint(204817 + 73129*i) }
	card := func(i int) string { return fmt.Sprintf("SAMPLE-%04d", 7100+i) }
	give := func(who string, slug door.Slug, value string) {
		_, _, err := s.Doors.Create(s.ctx, s.cast["morgan"], s.cast[who].Person, kinds.Of(slug).Number, value)
		check(err)
	}
	s.at(60, func() {
		admin := s.cast["morgan"]
		kinds = must(s.Doors.Kinds(s.ctx, admin))
		for slug, required := range map[door.Slug]string{door.PIN: "site_safety", door.Card: "power_tools", door.WalletPass: "site_safety"} {
			must(s.Doors.Require(s.ctx, admin, kinds.Of(slug).Number, required))
		}
		for i, staff := range []string{"morgan", "ines", "pavel", "audrey"} {
			give(staff, door.PIN, pin(7+i))
		}
		for i, name := range crew[:7] {
			give(handle(name), door.PIN, pin(i))
			if i%3 == 0 {
				give(handle(name), door.Card, card(i))
				give(handle(name), door.WalletPass, "")
			}
		}
		must(s.Doors.UpdatePerson(s.ctx, admin, s.cast["elif"].Person, func(in *door.PersonInput) {
			in.Department = "Parks"
			in.JobTitle = "Seasonal gardener"
			in.ValidTo = s.Now().AddDate(0, 0, 50).Format("2006-01-02")
		}))
	})
	for _, tried := range []struct {
		daysAgo float64
		slug    door.Slug
		value   string
	}{
		{1.3, door.PIN, pin(1)}, {1.1, door.Card, card(3)}, {0.9, door.PIN, pin(4)},
		{0.31, door.PIN, "0000"}, {0.3, door.PIN, pin(2)}, {0.05, door.Card, card(0)},
	} {
		s.at(tried.daysAgo, func() { must(s.Doors.Check(s.ctx, s.cast["morgan"], kinds.Of(tried.slug).Number, tried.value)) })
	}
}
