// Package sheet reads recipient files as people save them, and writes files that
// spreadsheets open safely.
//
// Open goes through the whole file once, so that a broken or oversized one is
// refused before any row is acted on. Rows then decodes it again, row by row:
// the rows are never all in memory.
//
// No format is read with a library. encoding/csv knows no bare CR, drops the
// empty lines that count towards row numbers, and cannot both take a stray quote
// and report one that is never closed. excelize's row stream does not say which
// cells are dates or numbers, and it unpacks sheets into memory or temporary files.
// The tests write their workbooks with excelize.
//
//	sheet.go         Open, the file and its rows, options and limits
//	sniff.go         telling what kind of file it is
//	encoding.go      a text file's code page
//	csv.go           its delimiter and records
//	addresslist.go   a list of addresses from a mail program
//	workbook.go      a workbook's parts, sheets and shared strings
//	worksheet.go     one sheet's records
//	ods.go           the same for an OpenDocument spreadsheet
//	merge.go         cells that are merged downwards
//	numberformat.go  what a cell's format makes of its number
//	display.go       how the sheet shows it
//	xml.go           a streaming XML reader of bounded size
//	clean.go         tidying a cell, and seeing what a spreadsheet has damaged
//	scan.go          the first pass over the rows
//	table.go         finding the lists of people in a report
//	header.go        choosing one, or else finding the header row
//	heading.go       what a heading says, and headings in two rows
//	recipient.go     which column holds the people's addresses
//	name.go          which hold their names
//	fact.go          the headings of a credential's name and facts
//	column.go        a column's date order and decimal mark, from its cells
//	cell.go          reading an address, and yes or no
//	date.go          reading a date
//	number.go        reading a number
//	preview.go       the file as JSON, for the command line
//	export.go        writing a table in either format
//	writer.go        writing CSV
//	xlsxwriter.go    writing a workbook
package sheet
