package studyplot

import (
	"image/color"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"simnet/internal/safetext"
)

const (
	plotWidth, height, margin vg.Length = 470, 340, 10
	// Series are moved sideways by this many links each, so that they do not hide one another.
	dodge = 0.06
)

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
var (
	colours = []color.NRGBA{
		{213, 94, 0, 255}, {0, 114, 178, 255}, {230, 159, 0, 255}, {0, 158, 115, 255},
		{86, 180, 233, 255}, {204, 121, 167, 255}, {0, 0, 0, 255},
	}
	shapes = []draw.GlyphDrawer{
		draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{},
		draw.PyramidGlyph{}, draw.CircleGlyph{}, draw.PlusGlyph{}, draw.BoxGlyph{},
	}
)

type point = plotter.XY

// A series has the same look, a colour and a shape, in every chart. A dashed one shows only its means.
type series struct {
	label  string
	look   int
	dashed bool
	points []point
}

// A chart either has links across and joins the means, or is a scatter with a log scale upwards.
type chart struct {
	name, title, x, y string
	byLinks           bool
	series            []series
}

func (c chart) write(w io.Writer) error {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = safetext.Line(c.title), c.x, c.y
	p.Title.Padding, p.X.Label.Padding, p.Y.Label.Padding = margin, margin/2, margin/2
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 230}, color.Gray{Y: 230}
	p.Add(grid)
	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.Padding, legend.YOffs = true, true, 4, -3*margin
	for _, style := range []*draw.TextStyle{&p.Title.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &legend.TextStyle} {
		style.Font.Variant, style.Font.Size = "Sans", 11
	}
	p.Title.TextStyle.Font.Size = 13
	for i, s := range c.series {
		if len(s.points) == 0 {
			continue
		}
		marks, err := c.add(p, s, dodge*(float64(i)-float64(len(c.series)-1)/2))
		if err != nil {
			return err
		}
		legend.Add(s.label, marks...)
	}
	c.scale(p)
	width := plotWidth + legend.Rectangle(draw.Canvas{}).Size().X + 3*margin
	svg := vgsvg.New(width, height)
	page := draw.New(svg)
	page.SetColor(color.White)
	page.Fill(page.Path())
	p.Draw(draw.Crop(page, margin, plotWidth-width, margin, -margin))
	legend.Draw(draw.Crop(page, plotWidth+2*margin, 0, margin, -margin))
	_, err := svg.WriteTo(w)
	return err
}

// add draws a series, and returns what stands for it in the legend.
func (c chart) add(p *plot.Plot, s series, shift float64) ([]plot.Thumbnailer, error) {
	var marks []plot.Thumbnailer
	colour := colours[s.look%len(colours)]
	if !s.dashed {
		dots, err := plotter.NewScatter(plotter.XYs(s.points))
		if err != nil {
			return nil, err
		}
		for i := 0; c.byLinks && i < len(dots.XYs); i++ {
			dots.XYs[i].X += shift
		}
		dots.GlyphStyle = draw.GlyphStyle{Color: colour, Radius: 2.5, Shape: shapes[s.look%len(shapes)]}
		p.Add(dots)
		marks = append(marks, dots)
	}
	if !c.byLinks {
		return marks, nil
	}
	means, err := plotter.NewLine(meansByX(s.points))
	if err != nil {
		return nil, err
	}
	if len(means.XYs) == 1 {
		only := means.XYs[0]
		means.XYs = plotter.XYs{{X: only.X - 0.3, Y: only.Y}, {X: only.X + 0.3, Y: only.Y}}
	}
	if means.Color, means.Width = colour, 1.5; s.dashed {
		means.Dashes = []vg.Length{4, 3}
	}
	p.Add(means)
	return append(marks, means), nil
}

func meansByX(points []point) plotter.XYs {
	groups := map[float64][]float64{}
	for _, p := range points {
		groups[p.X] = append(groups[p.X], p.Y)
	}
	var means plotter.XYs
	for _, x := range slices.Sorted(maps.Keys(groups)) {
		means = append(means, point{X: x, Y: stat.Mean(groups[x], nil)})
	}
	return means
}

func (c chart) scale(p *plot.Plot) {
	if !c.byLinks {
		roundAxis(&p.X, 0)
		p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min))), math.Pow(10, math.Floor(math.Log10(p.Y.Max))+1)
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: 6}
		return
	}
	least, most := p.X.Min-dodge, p.X.Max+dodge
	roundAxis(&p.X, 1)
	p.X.Min, p.X.Max = least, most
	if c.y == capacityLabel {
		p.Y.Min = 0
	}
	roundAxis(&p.Y, 0)
}

// roundAxis widens an axis to multiples of 1, 2 or 5 times a power of ten, and labels each.
func roundAxis(axis *plot.Axis, finest float64) {
	if axis.Max-axis.Min < 1e-6 {
		axis.Min--
	}
	rough := max((axis.Max-axis.Min)/9, finest)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	var ticks plot.ConstantTicks
	for i := math.Floor(axis.Min / step); i <= math.Ceil(axis.Max/step); i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(i*step, 'g', 10, 64)})
	}
	axis.Min, axis.Max, axis.Tick.Marker = ticks[0].Value, ticks[len(ticks)-1].Value, ticks
}
