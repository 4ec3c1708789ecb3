package demo

import (
	"fmt"

	"github.com/laurel-portal/laurel/app/access"
)

// access ties the depot's doors to qualifications, hands out PINs, cards and passes, and has some tried. No provider is set up.
func (s *story) access() {
	var kinds access.Kinds
	pin := func(i int) string { return fmt.Sprint(204817 + 73129*i) }
	card := func(i int) string { return fmt.Sprintf("SAMPLE-%04d", 7100+i) }
	give := func(who string, slug access.Slug, value string) {
		_, _, err := s.Access.Create(s.ctx, s.cast["morgan"], s.cast[who].Person, kinds.Of(slug).Number, value)
		check(err)
	}
	s.at(60, func() {
		admin := s.cast["morgan"]
		kinds = must(s.Access.Kinds(s.ctx, admin))
		for slug, required := range map[access.Slug]string{access.PIN: "site_safety", access.Card: "power_tools", access.WalletPass: "site_safety"} {
			must(s.Access.Require(s.ctx, admin, kinds.Of(slug).Number, required))
		}
		for i, staff := range []string{"morgan", "ines", "pavel", "audrey"} {
			give(staff, access.PIN, pin(7+i))
		}
		for i, name := range crew[:7] {
			if give(handle(name), access.PIN, pin(i)); i%3 == 0 {
				give(handle(name), access.Card, card(i))
				give(handle(name), access.WalletPass, "")
			}
		}
		must(s.Access.UpdatePerson(s.ctx, admin, s.cast["elif"].Person, func(in *access.PersonInput) {
			in.Department, in.JobTitle, in.ValidTo = "Parks", "Seasonal gardener", s.Now().AddDate(0, 0, 50).Format("2006-01-02")
		}))
	})
	for _, tried := range []struct {
		daysAgo float64
		slug    access.Slug
		value   string
	}{
		{1.3, access.PIN, pin(1)}, {1.1, access.Card, card(3)}, {0.9, access.PIN, pin(4)},
		{0.31, access.PIN, "0000"}, {0.3, access.PIN, pin(2)}, {0.05, access.Card, card(0)},
	} {
		s.at(tried.daysAgo, func() { must(s.Access.Check(s.ctx, s.cast["morgan"], kinds.Of(tried.slug).Number, tried.value)) })
	}
}
