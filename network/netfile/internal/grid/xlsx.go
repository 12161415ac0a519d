package grid

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"
)

// MaxUnzipped limits the bytes that a workbook unpacks to.
const MaxUnzipped = 128 << 20

const bytesPerCell = 32

// Workbook returns the sheets of an xlsx file that are not hidden. A number comes as it is
// stored, not as it is shown, and a formula as its last result.
func Workbook(data []byte) (sheets []Sheet, err error) {
	if err := checkArchive(data); err != nil {
		return nil, err
	}
	// The library indexes by numbers that it reads from the file.
	defer func() {
		if fault := recover(); fault != nil {
			sheets, err = nil, damagedWorkbook(fmt.Errorf("%v", fault))
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxUnzipped, UnzipXMLSizeLimit: MaxUnzipped})
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	defer book.Close()
	budget := MaxCells
	for _, name := range book.GetSheetList() {
		if visible, err := book.GetSheetVisible(name); err == nil && !visible {
			continue
		}
		sheet, err := readSheet(book, name, &budget)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}

func damagedWorkbook(err error) error {
	return fmt.Errorf("the workbook is damaged (%w); save it again as xlsx", err)
}

// checkArchive trusts the declared sizes, which archive/zip holds each member to.
func checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damagedWorkbook(err)
	}
	left := uint64(MaxUnzipped)
	for _, member := range archive.File {
		if member.UncompressedSize64 > left {
			return fmt.Errorf("it unpacks to over %d MiB, which is the limit; keep only the network's sheets", MaxUnzipped>>20)
		}
		left -= member.UncompressedSize64
	}
	if !slices.ContainsFunc(archive.File, func(member *zip.File) bool { return member.Name == "xl/workbook.xml" }) {
		return errors.New("it is a zip archive but no xlsx workbook; unpack it, or save the spreadsheet as xlsx")
	}
	return nil
}

func readSheet(book *excelize.File, name string, budget *int) (Sheet, error) {
	sheet := Sheet{Name: name}
	rows, err := book.Rows(name)
	if err != nil {
		return sheet, damagedWorkbook(err)
	}
	defer rows.Close()
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return sheet, damagedWorkbook(err)
		}
		// Long text counts as many cells, since any number of them can share one stored string.
		for _, cell := range cells {
			*budget -= 1 + len(cell)/bytesPerCell
		}
		if *budget--; *budget < 0 {
			return sheet, errTooManyCells
		}
		sheet.Rows = appendRow(sheet.Rows, line, cells)
	}
	if err := rows.Error(); err != nil {
		return sheet, damagedWorkbook(err)
	}
	sheet.trimMargin()
	return sheet, nil
}
