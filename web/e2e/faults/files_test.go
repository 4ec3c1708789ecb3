//go:build linux

package faults

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"fmt"
	"hash/crc32"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/db/dbtest"
)

func withColumns(count int) string {
	var heading strings.Builder
	for n := range count - 1 {
		fmt.Fprint(&heading, ",c", n)
	}
	return "email" + heading.String() + "\nada@example.org" + strings.Repeat(",x", count-1) + "\n"
}

// ofSize has few rows, and long notes.
func ofSize(size int) string {
	file := "email,note\n" + strings.Repeat("ada@example.org,"+strings.Repeat("x", 100_000)+"\n", size/100_000+1)
	return file[:size]
}

// workbook has one recipient, and a part that unpacks to so many MiB.
func workbook(t *testing.T, mebibytes int) string {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	row := func(text string) string { return `<row><c t="inlineStr"><is><t>` + text + `</t></is></c></row>` }
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook xmlns:r="r"><sheets><sheet name="People" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="worksheet" Target="people.xml"/></Relationships>`,
		"xl/people.xml":              "<worksheet><sheetData>" + row("email") + row("ada@example.org") + "</sheetData></worksheet>",
	} {
		apptest.Must(apptest.Must(archive.Create(name))(t).Write([]byte(content)))(t)
	}

	// Repeating one compressed block is far quicker than compressing them all.
	var block, end bytes.Buffer
	blank := make([]byte, mebibyte)
	packer := apptest.Must(flate.NewWriter(&block, flate.BestSpeed))(t)
	apptest.Must(packer.Write(blank))(t)
	require.NoError(t, packer.Flush())
	packer.Reset(&end)
	require.NoError(t, packer.Close())
	packed := append(bytes.Repeat(block.Bytes(), mebibytes), end.Bytes()...)
	part := zip.FileHeader{Name: "xl/media/blank.bmp", Method: zip.Deflate, CompressedSize64: uint64(len(packed)), UncompressedSize64: uint64(mebibytes) * mebibyte}
	for range mebibytes {
		part.CRC32 = crc32.Update(part.CRC32, crc32.IEEETable, blank)
	}
	apptest.Must(apptest.Must(archive.CreateRaw(&part))(t).Write(packed))(t)
	require.NoError(t, archive.Close())
	return file.String()
}

// Files within the limits go to the page, which reads and stores all their rows but sends nothing yet.
func TestRecipientFilesAreTakenUpToTheirLimitsAndNoFurther(t *testing.T) {
	t.Parallel()
	p := serve(t, dbtest.URL(t))
	session := p.signIn()
	upload := func(file string) answer { return p.upload("/manage/batches/new", "file", []byte(file), session...) }
	rows := func(count int) string { return "email\n" + strings.Repeat("ada@example.org\n", count) }

	for _, count := range []int{201, 100_000} {
		p.requireRefused(422, "200 columns", p.runBatch(withColumns(count)))
	}
	for _, mebibytes := range []int{200, 2000} {
		p.requireRefused(413, "200 MiB", p.runBatch(workbook(t, mebibytes)))
	}
	for _, count := range []int{250_001, 1_000_000} {
		p.requireRefused(422, "250,000 rows", p.runBatch(rows(count)))
	}
	p.requireRefused(413, "50 MiB", p.runBatch(ofSize(50*mebibyte+1)))
	require.Less(t, p.flood("/api/v1/batch-invite/run", jsonType), int64(150*mebibyte))
	for _, table := range []string{"batches", "recipient_lists", "recipient_rows"} {
		require.Zero(t, p.count(table), table)
	}

	for _, file := range []string{withColumns(200), workbook(t, 199), rows(250_000), ofSize(50 * mebibyte)} {
		p.expect(303, upload(file))
	}
	require.Equal(t, 4, p.count("recipient_lists"))
	require.Equal(t, 1, p.count("recipient_lists WHERE row_count = 250000"))
	p.requireMemoryUnder(2 * memoryCap)
}
