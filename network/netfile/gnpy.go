package netfile

import (
	"cmp"
	"strings"

	"simnet/network/netfile/internal/tree"
)

// A gnpyElement is a ROADM, a transceiver, or a one-way fibre, amplifier or splice between them.
type gnpyElement struct {
	*tree.Element
	uid, kind string
	next      []*gnpyElement
	visited   bool
}

func (e *gnpyElement) isSite() bool { return e.kind == "roadm" || e.kind == "transceiver" }

func (e *gnpyElement) isFibre() bool { return strings.HasSuffix(e.kind, "fiber") }

// A gnpyLine runs from one site to the next.
type gnpyLine struct {
	from, to *gnpyElement
	line     int // of its first fibre, or 0 if it has none
	km       float64
	stated   bool
}

func (r *reader) readGNPy(at place, root *tree.Element) (*draft, error) {
	elements, err := connectGNPy(at, root)
	if err != nil {
		return nil, err
	}
	var lines []gnpyLine
	var loose []string
	endsLine := map[*gnpyElement]bool{}
	for _, site := range elements {
		if !site.isSite() {
			continue
		}
		for _, first := range site.next {
			line, err := followGNPy(at, site, first)
			if err != nil {
				return nil, err
			}
			// With no fibre between them, a transceiver and a ROADM are one site.
			if line.to != nil && (line.line > 0 || site.kind == "roadm" && line.to.kind == "roadm") {
				lines = append(lines, line)
				endsLine[site], endsLine[line.to] = true, true
			} else if line.line > 0 {
				loose = append(loose, at.on(first.Line).tag(first.uid))
			}
		}
	}
	d := newDraft(at, "GNPy JSON")
	d.name, d.frame = root.Value("network_name"), degreesFrame
	for _, e := range elements {
		if e.kind == "roadm" || endsLine[e] {
			location := e.Child("metadata").Child("location")
			if err := d.declareAt(e.Element, e.uid, siteName(e.uid), location.Value("longitude"), location.Value("latitude")); err != nil {
				return nil, err
			}
		} else if e.isFibre() && !e.visited {
			loose = append(loose, at.on(e.Line).tag(e.uid))
		}
	}
	for _, line := range lines {
		link := draftLink{at: at.on(cmp.Or(line.line, line.from.Line)), listing: oneWay, stated: line.stated}
		link.From, link.To = d.nodeByKey[line.from.uid], d.nodeByKey[line.to.uid]
		if line.stated {
			link.Km = line.km
		}
		d.links = append(d.links, link)
	}
	r.warnOf(at, "dropped fibres that do not run from one site to another", loose)
	return d, nil
}

// siteName drops the prefix that GNPy puts before a city's name.
func siteName(uid string) string {
	for _, prefix := range []string{"roadm ", "roadm_", "trx ", "trx_"} {
		if name, found := strings.CutPrefix(uid, prefix); found {
			return name
		}
	}
	return uid
}

func connectGNPy(at place, root *tree.Element) ([]*gnpyElement, error) {
	var elements []*gnpyElement
	byUID := map[string]*gnpyElement{}
	for _, item := range root.Child("elements").Items() {
		e := &gnpyElement{Element: item, uid: item.Value("uid"), kind: fold(item.Value("type"))}
		if e.uid == "" || e.kind == "" || byUID[e.uid] != nil {
			return nil, at.on(item.Line).errorf("element %.60q needs a type, and a uid that no other element has", e.uid)
		}
		elements, byUID[e.uid] = append(elements, e), e
	}
	seen := map[[2]string]bool{}
	for _, connection := range root.Child("connections").Items() {
		ends := [2]string{connection.Value("from_node"), connection.Value("to_node")}
		for _, uid := range ends {
			if byUID[uid] == nil {
				return nil, at.on(connection.Line).errorf("unknown element %.60q; correct it, or add it to the elements", uid)
			}
		}
		if from := byUID[ends[0]]; !seen[ends] {
			seen[ends], from.next = true, append(from.next, byUID[ends[1]])
		}
	}
	return elements, nil
}

// followGNPy adds up the fibres from a site to the next. The line has no end if the chain breaks off.
func followGNPy(at place, site, e *gnpyElement) (gnpyLine, error) {
	line := gnpyLine{from: site, stated: true}
	for ; !e.isSite(); e = e.next[0] {
		here := at.on(e.Line)
		if e.visited || len(e.next) > 1 {
			return line, here.errorf("lines split or merge at %.60q, which is no ROADM; give each line its own elements", e.uid)
		}
		e.visited = true
		if e.isFibre() {
			km, stated, err := fibreKm(here, e.Child("params"))
			if err != nil {
				return line, err
			}
			line.line, line.km, line.stated = cmp.Or(line.line, e.Line), line.km+km, line.stated && stated
		}
		if len(e.next) == 0 {
			return line, nil
		}
	}
	line.to = e
	return line, nil
}

func fibreKm(at place, params *tree.Element) (km float64, stated bool, err error) {
	if params.Value("length") == "" {
		return 0, false, nil
	}
	scale, known := kmIn[fold(params.Value("length_units"))]
	if !known {
		return 0, false, at.errorf(`the fibre's length has no known unit; set "length_units" to "km" or "m"`)
	}
	length, err := parseAmount(at, "length", params.Value("length"))
	return length * scale, true, err
}

// readGNPyRequests reads a file of service requests as traffic in Gbit/s.
func readGNPyRequests(at place, root *tree.Element) (*draft, error) {
	const bitsPerGigabit = 1e9
	d := newDraft(at, "GNPy requests")
	for _, request := range root.Child("path-request").Items() {
		from, to := siteName(request.Value("source")), siteName(request.Value("destination"))
		d.mention(from, to)
		bandwidth := request.Child("path-constraints").Child("te-bandwidth").Value("path_bandwidth")
		if err := d.addDemand(at.on(request.Line), from, to, bandwidth); err != nil {
			return nil, err
		}
		d.demands[len(d.demands)-1].traffic /= bitsPerGigabit
	}
	return d, nil
}
