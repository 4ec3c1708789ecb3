package main

import (
	"bytes"
	"context"
	"encoding/json"
	"path/filepath"

	"github.com/urfave/cli/v3"

	"github.com/laurel-portal/laurel/app"
	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/importer"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
)

func importCommand() *cli.Command {
	yesOrNo := func(name, usage string) cli.Flag { return &cli.BoolFlag{Name: name, Usage: usage, Sources: env(name)} }
	return &cli.Command{
		Name:      "import",
		Usage:     "Bring in people, teams and credentials from a spreadsheet, and mail nobody",
		ArgsUsage: "FILE",
		Flags: []cli.Flag{
			orgFlag(),
			yesOrNo("dry-run", "say what it would do, and store nothing"),
			yesOrNo("create-types", "create the credential types that are missing"),
			textFlag("date-order", "day-first or month-first, for dates that read both ways"),
			textFlag("cells", "last-day or obtained: what the dates of a grid are"),
			textFlag("type", "the type of a list that has no column for it"),
			&cli.StringSliceFlag{Name: "column", Usage: "what a column holds: HEADING:last_day, HEADING:email, HEADING:none and so on", Sources: env("column")},
			&cli.StringSliceFlag{Name: "match", Usage: "who a doubtful row is: ROW:ID, ROW:new or ROW:skip", Sources: env("match")},
			textFlag("doubtful", "new or skip, for the doubtful rows that have no --match"),
			yesOrNo("skip-hidden-rows", "leave out the rows that a workbook hides"),
			textFlag("encoding", "the file's code page, such as windows-1251"),
			textFlag("sheet", "the name of the workbook's sheet"),
			&cli.IntFlag{Name: "header-row", Usage: "the number of the row that names the columns", HideDefault: true, Sources: env("header-row")},
		},
		DisableSliceFlagSeparator: true, // a heading may have a comma
		Action:                    inOrg(importFile),
	}
}

func importFile(ctx context.Context, cmd *cli.Command, a *app.App, system account.Actor) error {
	if cmd.NArg() != 1 {
		return fault.Invalid("Name one file: laurel import FILE --org SLUG")
	}
	answers, err := importer.ParseAnswers(cmd.StringSlice("match"))
	if err != nil {
		return err
	}
	uses, err := importer.ParseUses(cmd.StringSlice("column"))
	if err != nil {
		return err
	}
	data, err := readRecipientFile(cmd.Args().First())
	if err != nil {
		return err
	}
	plan := importer.Plan{
		Reading: sheet.Options{
			Encoding: cmd.String("encoding"), Sheet: cmd.String("sheet"), HeaderRow: cmd.Int("header-row"), DateOrder: sheet.DateOrder(cmd.String("date-order")),
		},
		Given: uses, CreateTypes: cmd.Bool("create-types"), OneType: cmd.String("type"), Cells: importer.Cells(cmd.String("cells")),
		SkipHidden: cmd.Bool("skip-hidden-rows"), Answers: answers, OtherAnswers: importer.Answer(cmd.String("doubtful")),
	}
	result, err := a.Imports.Run(ctx, system, importer.File{Name: filepath.Base(cmd.Args().First()), Content: bytes.NewReader(data)}, plan, cmd.Bool("dry-run"))
	if err != nil {
		return err
	}
	out := json.NewEncoder(cmd.Root().Writer)
	out.SetEscapeHTML(false)
	return out.Encode(result)
}
