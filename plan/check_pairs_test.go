package plan

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"simnet/network"
)

// damage returns a list that differs from a second table in one way, which may or may not be a fault.
func damage(rng *rand.Rand, p *Plan, f, g int) []Move {
	moves, other := slices.Clone(p.Second[f][g]), p.Second[rng.IntN(len(p.Second))][g]
	if len(moves) == 0 {
		return p.First[g]
	}
	m := &moves[rng.IntN(len(moves))]
	switch rng.IntN(8) {
	case 0:
		return p.First[g]
	case 1:
		return other
	case 2:
		return append(moves, *m)
	case 3:
		m.Units += int32(rng.IntN(5) - 2)
	case 4:
		m.Route = int32(rng.IntN(len(p.Routes)+2) - 1)
	case 5:
		m.Path = int32(rng.IntN(len(p.Paths)+2) - 1)
	case 6:
		rng.Shuffle(len(moves), func(i, j int) { moves[i], moves[j] = moves[j], moves[i] })
	case 7:
		if i := slices.IndexFunc(p.First[g], func(usual Move) bool { return usual.Route == m.Route }); i >= 0 {
			*m = p.First[g][i]
		}
	}
	return moves
}

// oracleAllows follows a second table unit by unit.
func oracleAllows(p *Plan, f, g int) bool {
	o, failures := newOracle(p, false), p.Network.Failures()
	o.fail(f, failures[f].Links)
	cut := o.cut(failures[g].Links)
	for _, m := range p.Second[f][g] {
		if m.Units < 1 || !inRange(int(m.Path), p.Paths) {
			return false
		}
		for range m.Units {
			i := slices.IndexFunc(cut, func(u *unit) bool { return u.route == int(m.Route) })
			isMove := func(path network.Path) bool { return slices.Equal(path, p.Paths[m.Path]) }
			if i < 0 || !slices.ContainsFunc(o.choices(cut[i]), isMove) {
				return false
			}
			cut[i].path = p.Paths[m.Path]
			cut = slices.Delete(cut, i, i+1)
		}
	}
	for e, load := range o.taken() {
		if load > p.Capacity[e] {
			return false
		}
	}
	return true
}

func TestCheckJudgesADamagedSecondTableAsTheOracleDoes(t *testing.T) {
	verdicts := map[bool]int{}
	eachRandomPlan(t, 4, func(t *testing.T, rng *rand.Rand, p *Plan) {
		for i := 0; i < 60 && p.Second != nil; i++ {
			f, g := rng.IntN(len(p.Second)), rng.IntN(len(p.Second))
			whole := p.Second[f][g]
			p.Second[f][g] = damage(rng, p, f, g)
			err, allowed := p.Check(), oracleAllows(p, f, g)
			if (err == nil) != allowed {
				t.Fatalf("second[%d][%d] = %v: allowed is %t, but got %v", f, g, p.Second[f][g], allowed, err)
			}
			verdicts[allowed]++
			p.Second[f][g] = whole
		}
	})
	if verdicts[true] == 0 || verdicts[false] == 0 {
		t.Errorf("the verdicts are all alike: %v", verdicts)
	}
}

func TestCheckNamesTheEarliestFaultyPair(t *testing.T) {
	p := reroutingPlan(meshNetwork(6, 5, 45, 40))
	for f := 20; f < len(p.Second); f++ {
		p.Second[f][3] = []Move{{Route: -1}}
	}
	if err := p.Check(); err == nil || !strings.Contains(err.Error(), "link L20 fails and then link L3,") {
		t.Errorf("got %v", err)
	}
}

func TestCheckStopsAtTheLossBoundAndGoesOnForTheSummary(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	p := reroutingPlan(meshNetwork(6, 5, 45, 40))
	p.Design, p.Second, p.Origin.LossBound = Single, nil, 1
	c, err := p.check()
	if err != nil {
		t.Fatal(err)
	}
	if len(c.pairs) == len(c.failures) {
		t.Error("every pair was replayed to show a loss of 1")
	}
	if got, want := c.figures(), p.Summarize(); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
