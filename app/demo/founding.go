package demo

import (
	"fmt"
	"strings"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/format"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/text"
)

var types = []grant.TypeInput{
	{
		Value: "first_aid", Label: "First aid", ValidForDays: 365,
		Description: "Can give emergency first aid on site. Earned on the one-day course at the depot.",
		Criteria:    "Attend the whole course, and show CPR and the recovery position to its trainer.",
	},
	{
		Value: "site_safety", Label: "Site safety induction",
		Description: "Knows our rules for working in streets and parks. Everyone needs this before a first shift.",
	},
	{
		Value: "power_tools", Label: "Power tools", ValidForDays: 730, Evidence: grant.EvidenceOptional, EvidenceHint: "Your course certificate.",
		Description: "May use strimmers, hedge cutters and pressure washers without supervision.",
		Claims: grant.Definitions{
			{Name: "training_provider", Label: "Training provider", Required: true, Ask: true},
			{Name: "course_date", Label: "Course date", Type: grant.Date, Required: true, Ask: true},
			{Name: "certificate_number", Label: "Certificate number", Hidden: true, Ask: true},
		},
	},
	{
		Value: "food_hygiene", Label: "Food hygiene", ValidForMonths: 36, Format: format.JWTVC,
		Description: "May prepare and serve food at the community kitchen.",
		Claims: grant.Definitions{
			{Name: "full_name", Label: "Full name"},
			{Name: "level", Label: "Level", Type: grant.Number},
			{Name: "course_date", Label: "Course date", Type: grant.Date},
		},
	},
	{
		Value: "team_leader", Label: "Team leader", ValidForDays: 365, Format: format.LDPVC,
		Description: "May lead a crew, sign off its work and open the depot.",
	},
}

// crew are the improvers. Each is cast under their first name.
var crew = []string{
	"Amara Okafor", "Ben Whitlock", "Chloé Marchand", "Dev Raman", "Elif Kaya", "Farid Haddad", "Grace Mensah", "Hugo Lindqvist",
	"Isla Munro", "Jonas Weiß", "Keiko Arai", "Luis Peña", "Maya Cohen", "Niamh Ó Briain", "Omar Siddiqui", "Priya Nair",
	"Quentin Adeyemi", "Rosa Bianchi", "Søren Dahl", "Tomasz Wójcik", "Uma Shah", "Viktor Petrov", "Wanjiru Kamau", "Yusuf Demir",
}

func handle(name string) string { return text.Fold(strings.Fields(name)[0]) }

// add has the system create a person, and casts them.
func (s *story) add(name string, in account.NewPerson) {
	in.Name, in.Email = name, handle(name)+"@example.org"
	p := must(s.Accounts.CreatePerson(s.ctx, account.System(s.org), in))
	s.cast[handle(name)] = must(s.Accounts.ActorFor(s.ctx, p.ID))
}

func (s *story) inRole(role account.Role, scopes ...string) account.NewPerson {
	return account.NewPerson{Access: account.Access{Roles: []account.Role{role}, Scopes: must(s.Grants.TypeIDs(s.ctx, s.org.ID, "scopes", scopes))}}
}

// founding casts morgan (admin and operator), ines and theo (issuers), pavel (proposer), audrey (auditor) and the crew.
func (s *story) founding() {
	s.at(400, func() {
		s.org = must(s.Accounts.CreateOrg(s.ctx, account.OrgInput{Slug: Slug, Name: "Riverside Works (sample)", TimeZone: "Europe/London"}))
		admin := s.inRole(account.Admin)
		admin.Operator = true
		s.add("Morgan Hale", admin)
		profile := must(s.Accounts.Profile(s.ctx, s.org.ID, ""))
		must(s.Accounts.SaveProfile(s.ctx, s.cast["morgan"], profile.ID, account.ProfileInput{
			Name: profile.Name, ContactEmail: "hello@example.org", Website: "https://example.org",
		}))
		for _, t := range types {
			must(s.Grants.CreateType(s.ctx, s.cast["morgan"], t))
		}
		s.add("Ines Duarte", s.inRole(account.Issuer, "first_aid", "site_safety", "power_tools", "food_hygiene"))
		s.add("Theo Brandt", s.inRole(account.Issuer, "power_tools", "team_leader"))
		s.add("Pavel Novák", s.inRole(account.Proposer))
		s.add("Audrey Lin", s.inRole(account.Auditor))
	})
	for i, name := range crew {
		s.at(joined(i), func() {
			in := s.inRole(account.Improver)
			in.ExternalID = fmt.Sprintf("RW-%03d", 101+i)
			s.add(name, in)
		})
	}
}

// joined is how many days ago the ith of the crew arrived.
func joined(i int) float64 { return 395 - 15.3*float64(i) }
