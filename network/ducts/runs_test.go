package ducts

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"simnet/internal/fixtures/testcases"
	"simnet/internal/fixtures/testmaps"
	"simnet/network"
)

// Cables lie in one straight trench, each cut at manholes of its own. The trench's length is the answer.
func TestManholesHideNoTrenchAndMakeNone(t *testing.T) {
	testcases.Property(t, func(t *rapid.T) {
		plane := testmaps.Anywhere().Draw(t, "plane")
		trenchKm := rapid.SampledFrom([]float64{3, 4.5, 6, 9}).Draw(t, "trench")
		var courses []network.Polyline
		for cable := range rapid.IntRange(2, 3).Draw(t, "cables") {
			aside, spacing := 0.015*float64(cable), rapid.SampledFrom([]float64{0.08, 0.35, 1, 2.9, 20}).Draw(t, "spacing")
			backwards := rapid.Bool().Draw(t, "backwards")
			for at := 0.0; at < trenchKm-1e-6; at += spacing {
				from, to := at, min(at+spacing, trenchKm)
				if backwards {
					from, to = to, from
				}
				courses = append(courses, plane.Line(from, aside, to, aside))
			}
		}
		got, want := 0.0, trenchKm
		for _, duct := range find(courses, 0.1, 5) {
			got += duct.Km
		}
		if trenchKm < 5 {
			want = 0
		}
		if math.Abs(got-want) > 0.02*want {
			t.Fatalf("%v km of duct, want %v", got, want)
		}
	})
}

// The two whole cables are a pair that nothing cuts, and each also runs beside the pieces of the third.
func TestGroundBesideTwoWholeCablesCountsOnce(t *testing.T) {
	plane := testmaps.Plane{}
	courses := []network.Polyline{plane.Line(0, 0.015, 4.5, 0.015), plane.Line(0, 0.03, 4.5, 0.03)}
	for i := range 9 {
		courses = append(courses, plane.Line(0.5*float64(i), 0, 0.5*float64(i+1), 0))
	}
	if got := bySet(find(courses, 0.1, 4.6)); len(got) != 0 {
		t.Errorf("a trench of 4.5 km counts as 4.6: %v", got)
	}
	if got := bySet(find(courses, 0.1, 4.4)); len(got) != 9 {
		t.Errorf("want a duct for each of the 9 pieces, found %v", got)
	}
}

func TestAShortWayBesideALongDuctIsNoRun(t *testing.T) {
	plane := testmaps.Plane{}
	courses := []network.Polyline{plane.Line(0, 0, 40, 0), plane.Line(0, 0.01, 40, 0.01), plane.Line(0, 0, 3, 0, 3, 9)}
	if got := bySet(find(courses, 0.1, 5)); len(got) != 1 || got["[0 1]"] < 39.9 {
		t.Errorf("found %v", got)
	}
}

// A parallel is no great circle, so the points of a line along one all count.
func TestADuctAlongAParallel(t *testing.T) {
	var road network.Polyline
	for i := range 301 {
		road = append(road, network.Position{X: float64(i) / 100, Y: 60})
	}
	const kmPerDegree = 111.195 / 2
	if got := bySet(find([]network.Polyline{road, road[100:201]}, 0.1, 5)); math.Abs(got["[0 1]"]-kmPerDegree) > 0.1 {
		t.Errorf("found %v", got)
	}
}

// One cable is drawn straight from manhole to manhole, and the other with a bend of 10 m between them.
func TestCablesThatMeetAtEachManholeShareTheTrench(t *testing.T) {
	plane := testmaps.Plane{}
	var courses []network.Polyline
	for i := range 30 {
		at := 0.2 * float64(i)
		courses = append(courses, plane.Line(at, 0, at+0.2, 0), plane.Line(at, 0, at+0.1, 0.01, at+0.2, 0))
	}
	got := 0.0
	for _, duct := range find(courses, 0.1, 5) {
		got += duct.Km
	}
	if math.Abs(got-6) > 0.05 {
		t.Errorf("%v km of duct, want 6", got)
	}
}

func TestLinksThatAreOnlyNearCarryARunOnButMakeNone(t *testing.T) {
	plane := testmaps.Plane{}
	courses := []network.Polyline{
		plane.Line(3, 0, 3.6, 0), plane.Line(3, 0.01, 3.6, 0.06),
		plane.Line(0, 0, 3, 0), plane.Line(0, 0.01, 3, 0.01),
		plane.Line(3.6, 0, 6, 0), plane.Line(3.6, 0.06, 6, 0.06),
	}
	if got := bySet(find(courses, 0.1, 5)); math.Abs(got["[0 1]"]+got["[2 3]"]+got["[4 5]"]-6) > 0.05 {
		t.Errorf("found %v, want 6 km", got)
	}
	if got := bySet(find(courses[:2], 0.1, 0)); len(got) > 0 {
		t.Errorf("found %v, want none", got)
	}
}
