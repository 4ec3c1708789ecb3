package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/urfave/cli/v3"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/sheet"
)

func batchCommand() *cli.Command {
	return &cli.Command{
		Name:  "batch",
		Usage: "Work with recipient files",
		Commands: []*cli.Command{{
			Name:      "preview",
			Usage:     "Print a CSV, TSV, xlsx or ods file as Laurel reads it",
			ArgsUsage: "FILE",
			Flags: []cli.Flag{
				textFlag("encoding", "the file's code page, such as windows-1251"),
				textFlag("delimiter", "comma, semicolon, tab or pipe"),
				textFlag("sheet", "the name of the workbook's sheet"),
				&cli.IntFlag{Name: "header-row", Usage: "the number of the row that names the columns", HideDefault: true, Sources: env("header-row")},
				&cli.StringSliceFlag{Name: "headers", Usage: "names for the columns, separated by commas", Sources: env("headers")},
				textFlag("date-order", "day-first or month-first, for dates that read both ways"),
				textFlag("decimal", "point or comma, for numbers that read both ways"),
			},
			Action: previewBatch,
		}},
	}
}

func previewBatch(_ context.Context, cmd *cli.Command) error {
	if cmd.NArg() != 1 {
		return fault.Invalid("Name one file: laurel batch preview FILE")
	}
	delimiter, err := sheet.ParseDelimiter(cmd.String("delimiter"))
	if err != nil {
		return err
	}
	data, err := readRecipientFile(cmd.Args().First())
	if err != nil {
		return err
	}
	file, err := sheet.Open(data, sheet.Options{
		Encoding:  cmd.String("encoding"),
		Delimiter: delimiter,
		Sheet:     cmd.String("sheet"),
		HeaderRow: cmd.Int("header-row"),
		Headers:   cmd.StringSlice("headers"),
		DateOrder: sheet.DateOrder(cmd.String("date-order")),
		Decimal:   sheet.DecimalMark(cmd.String("decimal")),
	})
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintln(cmd.Root().ErrWriter, file.Detected); err != nil {
		return err
	}
	return file.WritePreview(cmd.Root().Writer)
}

func readRecipientFile(name string) ([]byte, error) {
	data, err := readAtMost(name)
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fault.Invalid("Cannot read %s: %v.", failure.Path, failure.Err)
	}
	return data, err
}

func readAtMost(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > sheet.MaxBytes {
		return nil, sheet.TooLarge()
	}
	return io.ReadAll(io.LimitReader(file, sheet.MaxBytes+1)) // a pipe has no size
}
