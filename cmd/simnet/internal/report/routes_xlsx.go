package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"simnet/internal/file/table"
	"simnet/internal/text/safetext"
	"simnet/network/netfile"
)

// numberColumns are those that a sheet should be able to compute with. All other cells stay text.
var numberColumns = []string{
	"units", "priority", "sla", "weight", "route_km", "backup_km",
	"km", "working", "spare", "dedicated_backup", "installed",
	"unit", "thz", "slot", "slots", "transponders", "regenerators",
	"gbps", "route_gbps", "backup_gbps", "clients", "srlg",
}

// WriteXLSX writes a workbook with a sheet for each table that the order has.
func (r Routes) WriteXLSX(w io.Writer) error {
	book := excelize.NewFile()
	defer book.Close()
	if err := book.SetSheetName(book.GetSheetName(0), "Services"); err != nil {
		return err
	}
	quoted, err := addQuotedStyle(book)
	if err != nil {
		return err
	}
	type sheet struct {
		name string
		rows [][]string
	}
	sheets := []sheet{{"Services", unguarded(r.serviceRows())}, {"Channels", r.linkRows(safetext.Line)}}
	if r.Sites != nil {
		sheets = append(sheets, sheet{"Segments", r.segmentRows()}, sheet{"Equipment", r.siteRows(safetext.Line)})
	}
	if r.Clients != nil {
		clients := unguarded(netfile.ClientRows(r.Carrier))
		sheets = append(sheets, sheet{"Clients", clients}, sheet{"Fill", r.fillRows(safetext.Line)})
	}
	if r.Risks != nil {
		sheets = append(sheets, sheet{"Risk numbers", r.riskRows(safetext.Line)})
	}
	for _, s := range sheets[1:] {
		if _, err := book.NewSheet(s.name); err != nil {
			return err
		}
	}
	for _, s := range sheets {
		if err := fillSheet(book, s.name, s.rows, quoted); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func unguarded(rows [][]string) [][]string {
	for _, row := range rows {
		for c := range row {
			row[c] = table.Unguarded(row[c])
		}
	}
	return rows
}

// addQuotedStyle adds the style of text that stays text, even when its cell is edited.
func addQuotedStyle(book *excelize.File) (int, error) {
	const textFormat = 49 // ECMA-376 part 1, 18.8.30
	style, err := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	if err != nil {
		return 0, err
	}
	book.Styles.CellXfs.Xf[style].QuotePrefix = new(true) // excelize.Style has no field for it
	return style, nil
}

func fillSheet(book *excelize.File, name string, rows [][]string, quoted int) error {
	const narrowest, widest = 8, 60
	last, err := excelize.CoordinatesToCellName(len(rows[0]), len(rows))
	if err != nil {
		return err
	}
	// The stream writer copies the dimension when it starts, and never updates it.
	if err := book.SetSheetDimension(name, "A1:"+last); err != nil {
		return err
	}
	sheet, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	for c := range rows[0] {
		longest := narrowest
		for _, row := range rows {
			longest = max(longest, width(row[c]))
		}
		if err := sheet.SetColWidth(c+1, c+1, float64(min(longest, widest)+2)); err != nil {
			return err
		}
	}
	header := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := sheet.SetPanes(header); err != nil {
		return err
	}
	for i, row := range rows {
		values := make([]any, len(row)) // as excelize takes them
		for c, text := range row {
			number, err := strconv.ParseFloat(text, 64)
			switch {
			case err == nil && slices.Contains(numberColumns, rows[0][c]):
				values[c] = number
			case table.NeedsQuotePrefix(text):
				values[c] = excelize.Cell{StyleID: quoted, Value: text}
			case text != "":
				values[c] = text
			}
		}
		if err := sheet.SetRow(fmt.Sprint("A", i+1), values); err != nil {
			return err
		}
	}
	return sheet.Flush()
}
