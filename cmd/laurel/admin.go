package main

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/urfave/cli/v3"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

func group(name, usage string, commands ...*cli.Command) *cli.Command {
	return &cli.Command{Name: name, Usage: usage, Commands: commands}
}

func orgFlag() cli.Flag   { return textFlag("org", "the organisation's slug") }
func emailFlag() cli.Flag { return textFlag("email", "the person's email address") }

// inOrg is the action of a command that works within the organisation that --org names.
func inOrg(work func(context.Context, *cli.Command, *app.App, account.Actor) error, required ...string) cli.ActionFunc {
	return func(ctx context.Context, cmd *cli.Command) error {
		if err := need(cmd, append([]string{"org"}, required...)...); err != nil {
			return err
		}
		return withApp(ctx, cmd, func(a *app.App) error {
			org, err := a.Accounts.OrgBySlug(ctx, cmd.String("org"))
			if fault.Is(err, fault.KindNotFound) {
				return fmt.Errorf("there is no organisation with the slug %q", cmd.String("org"))
			}
			if err != nil {
				return err
			}
			return work(ctx, cmd, a, account.System(org))
		})
	}
}

// forPerson is inOrg for a command about the person that --email names, whose result is one line.
func forPerson(work func(context.Context, *cli.Command, *app.App, account.Person) (string, error)) cli.ActionFunc {
	return inOrg(func(ctx context.Context, cmd *cli.Command, a *app.App, system account.Actor) error {
		p, err := a.Accounts.PersonByEmail(ctx, system, cmd.String("email"))
		if fault.Is(err, fault.KindNotFound) {
			return fmt.Errorf("nobody in %s has the email address %q", system.Org.Slug, cmd.String("email"))
		}
		if err != nil {
			return err
		}
		line, err := work(ctx, cmd, a, p)
		if err != nil {
			return err
		}
		_, err = fmt.Fprintln(cmd.Root().Writer, line)
		return err
	}, "email")
}

func orgCommand() *cli.Command {
	return group("org", "Manage organisations", &cli.Command{
		Name: "create", Usage: "Create an organisation", ArgsUsage: "SLUG",
		Flags: []cli.Flag{textFlag("name", "its name"), textFlag("time-zone", "its time zone, such as Europe/London (default: UTC)")},
		Action: func(ctx context.Context, cmd *cli.Command) error {
			if cmd.NArg() != 1 || cmd.Args().First() == "" {
				return fmt.Errorf("give one slug: %s SLUG --name NAME", cmd.FullName())
			}
			if err := need(cmd, "name"); err != nil {
				return err
			}
			return withApp(ctx, cmd, func(a *app.App) error {
				org, err := a.Accounts.CreateOrg(ctx, account.OrgInput{Slug: cmd.Args().First(), Name: cmd.String("name"), TimeZone: cmd.String("time-zone")})
				if err != nil {
					return err
				}
				return json.NewEncoder(cmd.Root().Writer).Encode(map[string]string{"id": string(org.ID), "slug": org.Slug})
			})
		},
	})
}

func personCommand() *cli.Command {
	return group("person", "Manage people", &cli.Command{
		Name: "create", Usage: "Add a person to an organisation",
		Flags: []cli.Flag{
			orgFlag(), emailFlag(), textFlag("name", "their name"), textFlag("external-id", "their id in another system"),
			listFlag("role", "admin, issuer, auditor, proposer, checker, improver or operator"),
			listFlag("scope", "the value of a type that they may issue"),
		},
		Action: inOrg(createPerson, "email", "name"),
	})
}

func createPerson(ctx context.Context, cmd *cli.Command, a *app.App, system account.Actor) (err error) {
	in := account.NewPerson{Details: account.Details{Name: cmd.String("name"), Email: cmd.String("email"), ExternalID: cmd.String("external-id")}}
	roles := slice.Map(cmd.StringSlice("role"), func(name string) account.Role { return account.Role(name) })
	in.Operator = slices.Contains(roles, "operator")
	in.Roles = slices.DeleteFunc(roles, func(r account.Role) bool { return r == "operator" })
	in.Scopes, err = a.Grants.TypeIDs(ctx, system.Org.ID, "scope", cmd.StringSlice("scope"))
	if err != nil {
		return err
	}
	p, err := a.Accounts.CreatePerson(ctx, system, in)
	if err != nil {
		return err
	}
	return json.NewEncoder(cmd.Root().Writer).Encode(struct {
		ID     id.Person `json:"id"`
		UserID string    `json:"user_id"`
		Number int64     `json:"number"`
	}{p.ID, p.UserID(), p.Number})
}

func tokenCommand() *cli.Command {
	return group("token", "Manage API tokens", &cli.Command{
		Name: "create", Usage: "Print a new API token for a person",
		Flags: []cli.Flag{orgFlag(), emailFlag(), listFlag("scope", "account.person, account.person.readonly or access.check, for the access API")},
		Action: forPerson(func(ctx context.Context, cmd *cli.Command, a *app.App, p account.Person) (string, error) {
			owner, err := a.Accounts.ActorFor(ctx, p.ID)
			if err != nil {
				return "", err
			}
			scopes := slice.Map(cmd.StringSlice("scope"), func(name string) account.TokenScope { return account.TokenScope(name) })
			token, err := a.Accounts.CreateToken(ctx, owner, account.TokenInput{Name: "Made on the command line", Scopes: scopes})
			return string(token), err
		}),
	})
}

func signInLinkCommand() *cli.Command {
	return &cli.Command{
		Name: "sign-in-link", Usage: "Print a link that signs a person in, once and within an hour, without a second factor",
		Flags: []cli.Flag{orgFlag(), emailFlag()},
		Action: forPerson(func(ctx context.Context, _ *cli.Command, a *app.App, p account.Person) (string, error) {
			return a.Accounts.SignInLink(ctx, p)
		}),
	}
}

func keysCommand() *cli.Command {
	return group("keys", "Manage signing keys", &cli.Command{
		Name: "rotate", Usage: "Sign with new keys from now on; the old ones stay published",
		Flags: []cli.Flag{orgFlag()},
		Action: inOrg(func(ctx context.Context, cmd *cli.Command, a *app.App, system account.Actor) error {
			if err := a.Keys.Rotate(ctx, system); err != nil {
				return err
			}
			_, err := fmt.Fprintln(cmd.Root().ErrWriter, "New credentials use the new keys. Those already issued still verify.")
			return err
		}),
	})
}
