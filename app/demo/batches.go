package demo

import (
	"fmt"
	"strings"

	"github.com/laurel-portal/laurel/app/batch"
	"github.com/laurel-portal/laurel/app/invitation"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
)

// marketClass took the food hygiene course for the summer market. None of them is in the crew.
var marketClass = []string{
	"Anaïs Girard", "Bruno Teixeira", "Carys Bevan", "Dušan Marić", "Esther Okoye", "Fenna de Wit", "Gaëtan Roux", "Hana Sato", "Iñigo Arana", "Jutta Köhler",
}

func (s *story) batches() {
	var sent id.Batch
	register := func(names []string, more string) batch.Upload {
		var file strings.Builder
		file.WriteString("Full name;E-mail;Level;Course date\n")
		for n, name := range names {
			fmt.Fprintf(&file, "%s;%s.market@example.org;%d;%s\n", name, handle(name), 1+n%2, s.Now().AddDate(0, 0, -2).Format("2 Jan 2006"))
		}
		return batch.Upload{Name: "market-course.csv", Content: strings.NewReader(file.String() + more)}
	}
	s.at(8, func() {
		file := register(marketClass[:7], "Kit Marlow;kit.example.org;2;\nLotte Visser;lotte@example.org;two;\n")
		sent = must(s.Batches.Run(s.ctx, s.cast["ines"], batch.Run{Name: "Summer market course", Type: "food_hygiene", File: &file, Plan: batch.Plan{
			Channels: batch.ByEmail(), Subject: "Your food hygiene certificate", KeepAs: "Market stallholders", SaveMappingAs: "Kitchen course register",
		}})).ID
	})
	for n := range 4 {
		s.at(7.5-float64(n), func() {
			sentTo := invitation.Filter{Batch: sent, Search: handle(marketClass[n])}
			s.handOver(must(s.Invitations.List(s.ctx, s.cast["ines"], sentTo, paging.Window{Limit: 1})).Items[0].OfferID)
		})
	}
	s.at(7.9, func() {
		bounced := must(s.Invitations.List(s.ctx, s.cast["ines"], invitation.Filter{Batch: sent, Search: handle(marketClass[6])}, paging.Window{Limit: 1})).Items[0]
		must(s.Invitations.Report(s.ctx, s.cast["morgan"], invitation.Report{Invitation: bounced.ID, State: invitation.Bounced, Reason: "552 Mailbox full"}))
	})
	s.at(0.2, func() {
		const noAddresses = "Name\tLevel\tStall\nMarta Quill\t1\t12\nNoor Haddad\t2\t14\n"
		draft := must(s.Batches.Begin(s.ctx, s.cast["ines"], batch.Start{Type: "food_hygiene", Pasted: noAddresses}))
		check(s.Batches.Check(s.ctx, s.cast["ines"], draft.ID, "Stallholders without email", draft.Plan))
	})
	s.at(0.1, func() {
		file := register(marketClass[3:], "Kit Marlow;kit at example.org;2;\n")
		file.Name = "Late arrivals.csv"
		for _, who := range []string{"ines", "morgan"} {
			draft := must(s.Batches.Begin(s.ctx, s.cast[who], batch.Start{Type: "food_hygiene", File: &file}))
			check(s.Batches.Check(s.ctx, s.cast[who], draft.ID, draft.Name, draft.Plan))
		}
	})
}
