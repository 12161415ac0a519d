package plan

import (
	"slices"
	"testing"
)

func wantLost(t *testing.T, s sketch, rules Recovery, events string, demands ...string) {
	t.Helper()
	var got []string
	for _, loss := range s.play(t, rules, events).Losses() {
		got = append(got, s.Network.DemandName(loss.Demand))
	}
	if slices.Sort(got); !slices.Equal(got, demands) {
		t.Errorf("%s, %+v, after %s: lost %v, want %v", s.Scheme, rules, events, got, demands)
	}
}

func wantChange(t *testing.T, s sketch, state *State, from, to string) {
	t.Helper()
	changes := state.Changes()
	if len(changes) != 1 || !slices.Equal(changes[0].From, s.Paths[s.path(from)]) || !slices.Equal(changes[0].To, s.Paths[s.path(to)]) {
		t.Errorf("got %+v, want one move from %s to %s", changes, from, to)
	}
}

// figure5 is the network that section 2.3 of the paper describes, with one channel on each link.
func figure5(design Design, detourOfBE string) sketch {
	s := newSketch(RerouteStub, design, "AF BE CD AB BC BF EF BD DE")
	s.route("AF", "ABF")
	s.route("BE", detourOfBE)
	s.route("CD", "CBD")
	return s
}

func TestFigure5(t *testing.T) {
	s := figure5(Single, "BFE")
	for _, rules := range []Recovery{{}, {Online: true}, {Hold: true}} {
		wantLost(t, s, rules, "BE AF", "A-F")
		wantLost(t, s, rules, "AF BE")
		wantChange(t, s, s.play(t, rules, "AF BE"), "BE", "BDE")
	}
	// The other first detour only shifts the loss, as the paper goes on to say.
	s = figure5(Single, "BDE")
	wantLost(t, s, Recovery{}, "BE AF")
	wantLost(t, s, Recovery{}, "BE CD", "C-D")
	wantLost(t, s, Recovery{Online: true}, "BE CD")
}

func TestSecondTableIsFollowedEvenToALoss(t *testing.T) {
	s := figure5(Dual, "BFE")
	s.Second[s.link("AF")][s.link("BE")] = []Move{s.move(1, "BDE")}
	wantLost(t, s, Recovery{}, "AF BE")
	wantLost(t, s, Recovery{}, "AF CD", "C-D")
	wantLost(t, s, Recovery{}, "AF CD DE", "C-D")
	wantLost(t, s, Recovery{Online: true}, "AF CD")
	// A link that is cut again uses no table level, and needs both repairs.
	wantLost(t, s, Recovery{}, "AF AF CD +AF", "C-D")
	wantLost(t, s, Recovery{}, "AF AF CD +AF +AF")
	// Under hold the tables apply again once the state is the one that they were made for.
	wantLost(t, s, Recovery{Hold: true}, "AF BE +BE CD", "C-D")
}

func TestOrderMattersInSharedProtection(t *testing.T) {
	// Link HE carries two connections. The backup of A-B takes a channel from the backup of each.
	s := newSketch(Shared, Single, "AB HE EF ED FX XH DY YH AF HD YB")
	s.Capacity[s.link("HE")] = 2
	s.route("AB", "AFXHYB")
	s.route("FEH", "FXH")
	s.route("DEH", "DYH")
	wantLost(t, s, Recovery{}, "AB HE", "D-H", "F-H")
	wantLost(t, s, Recovery{}, "HE AB", "A-B")
}

func TestABrokenSharedBackupKeepsItsChannels(t *testing.T) {
	s := newSketch(Shared, Single, "AB CD AX XY YB CX YD")
	s.route("AB", "AXYB")
	s.route("CD", "CXYD")
	wantLost(t, s, Recovery{}, "AB AX CD", "A-B", "C-D")
	wantLost(t, s, Recovery{Hold: true}, "AB AX CD +AX", "C-D")
	wantLost(t, s, Recovery{Hold: true}, "AB AX CD +AB")
}

func TestOnlyStubReleaseSurvives(t *testing.T) {
	for scheme, lost := range map[Scheme][]string{RerouteStub: nil, Reroute: {"A-C"}} {
		// With AD cut as well, the only way round BC starts on the unit's own channel of AB.
		s := newSketch(scheme, Single, "AB BC AD DC BD")
		s.route("ABC", "ADC")
		wantLost(t, s, Recovery{}, "AD BC", lost...)
	}
}

func TestHoldStaysWhereRevertMoves(t *testing.T) {
	s := figure5(Single, "BFE")
	wantChange(t, s, s.play(t, Recovery{Hold: true}, "AF BE +AF"), "ABF", "AF")
	if changes := s.play(t, Recovery{}, "AF BE +AF").Changes(); len(changes) != 2 {
		t.Errorf("got %+v, want B-E to take its first detour as A-F returns", changes)
	}
}

func TestHoldSwapsUnitsThatBlockEachOther(t *testing.T) {
	// Each detour runs on the middle link of the other's working path.
	s := newSketch(RerouteStub, Single, "AP PQ QB CR RS SD AR SB CP QD AB CD AZ")
	for _, link := range []string{"AB", "CD"} {
		s.Network.Links[s.link(link)].Km = 1000
	}
	s.route("APQB", "AB")
	s.route("CRSD", "CD")
	state := s.play(t, Recovery{Hold: true, Online: true}, "AZ")
	const duct = 100
	state.Fail(duct, []int{s.link("AP"), s.link("CR"), s.link("QB"), s.link("SD")})
	if load := state.Load(); load[s.link("AR")] != 1 || load[s.link("CP")] != 1 {
		t.Fatalf("the detours do not cross: load %v", load)
	}
	state.Repair(duct)
	if got := state.Changes(); len(got) != 2 || len(state.now.detours) != 0 {
		t.Errorf("got %+v, want both to return", got)
	}
}

func TestOnlineReroutingKeepsWithinReach(t *testing.T) {
	s := newSketch(Reroute, Single, "AB AC CB AD DE EB")
	s.route("AB", "ACB")
	wantLost(t, s, Recovery{}, "AB AC")
	s.MaxPathKm = 299
	wantLost(t, s, Recovery{}, "AB AC", "A-B")
}

func TestWorkDoesNotFollowUnits(t *testing.T) {
	const units = 900_000_000
	s := newSketch(RerouteStub, Single, "AB AC CB AD DB AE EB")
	s.route("AB", "ACB")
	s.Network.Demands[0].Units, s.Routes[0].Units, s.First[0][0].Units = units, units, units
	s.Capacity = []int{units, units, units, units / 3, units, units, units / 3}
	for _, rules := range []Recovery{{}, {Hold: true}} {
		if got := s.play(t, rules, "AB AC AD +AD").Lost(); got != units/3 {
			t.Errorf("%+v: lost %d, want %d", rules, got, units/3)
		}
	}
}
