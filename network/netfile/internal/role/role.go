// Package role lists what the columns of a network's tables, and the attributes of its graphs, can mean.
package role

import (
	"slices"
	"strings"

	"simnet/internal/file/table"
	"simnet/internal/text/units"
)

var words = strings.Fields

// ChannelWords name traffic that is counted in channels.
var ChannelWords = words("units channels wavelengths lambdas lightpaths circuits connections")

// The roles of the two ends of a link, a demand or a service.
var (
	From = end("from", "first end", "from source src origin start begin a 1 head near",
		"from source src origin ingress origem origen origine von quelle desde", "start de a u s i")
	To = end("to", "second end", "to target destination dest dst end b z 2 tail far",
		"to target destination dest dst egress sink destino destinazione nach ziel hasta", "end para vers b z v t d j")
	// Ends is both in one cell, as in "A <-> B".
	Ends = &table.Role{
		Name:  "ends",
		What:  "pair of ends",
		Names: words("ends endpoints pair nodepair sitepair link span section segment edge relation route linkname"),
	}
)

// With a unit of length, one of measuredParts alone names the length.
var measuredParts = words("total actual measured surveyed road optical otdr sheath ground segment section duct")

// otherMeasures show that a length is not the link's own.
var otherMeasures = words(`per max maximum min minimum limit reach slack loss cost unit units wave path hop hops prefix
	queue buffer shared backup aerial buried underground submarine leased owned elevation altitude height depth width
	spacing offset start end from to x y`)

// The roles of a link.
var (
	Length = &table.Role{
		Name: "km", Alias: "length", What: "length", Quantity: true,
		Names: words(`km kms kilometres kilometers mi mile miles metres meters ft feet fibrelength fiberlength
			routelength linklength cablelength spanlength pathlength length distance linkdistance routedistance
			fibredistance fiberdistance dist len
			distancia distanza distanz entfernung lange laenge longueur lunghezza comprimento afstand lengte dlugosc`),
		Like: func(h table.Heading) bool {
			// "Computed length" ends in what it measures. "Length class" and "cuts 1000 km" do not.
			last := h.Words[len(h.Words)-1]
			named := slices.Contains(words("length distance dist len mileage"), last)
			implied := h.HasWord("length", "distance") || len(h.Words) == 1 && h.HasWord(measuredParts...)
			return (named || implied && units.IsLength(h.Unit)) && h.Unit != "db" && !h.HasWord(otherMeasures...)
		},
		Suspect: func(h table.Heading) bool {
			isOther := h.HasWord(words("per loss wave unit units elevation altitude height depth width x y")...)
			return h.Name == "metric" || h.Name == "m" || measuresLength(h) && !isOther
		},
	}
	Unit = &table.Role{
		Name:   "unit",
		Names:  words("lengthunit lengthunits distanceunit trafficunit rateunit bandwidthunit unit units uom"),
		Ranked: true,
	}
	LinkID = &table.Role{Name: "id", Names: words("id linkid link linkname edgeid name"), Ranked: true}
	Fibres = &table.Role{
		Name: "fibres", Alias: "fibers", What: "number of fibres", Quantity: true,
		Names: words(`fibres fibers fibrepairs fiberpairs fibrecount fibercount numfibres numfibers numberfibres
			numberfibers`),
	}
	Wavelengths = &table.Role{
		Name: "wavelengths", What: "number of wavelengths", Quantity: true,
		Names: words(`wavelengths wavelengthsperfibre wavelengthsperfiber channels lambdas numwavelengths
			numberwavelengths`),
		Suspect: func(h table.Heading) bool {
			isCutShort := h.Name == "wavelength" // as by a shapefile, to ten letters
			return isCutShort || h.HasWord("wavelengths", "channels", "lambdas", "capacity", "installed")
		},
	}
	Cost = &table.Role{Name: "cost", Quantity: true, Names: words("cost channelcost costperchannel unitcost")}
	MTBF = &table.Role{
		Name:     "mtbf",
		Quantity: true,
		Names:    words("mtbf mtbfperkm mttf"),
		Suspect:  hasWord("mtbf mttf failure failures cuts"),
	}
	MTTR = &table.Role{
		Name: "mttr", Quantity: true, Names: words("mttr repairtime repairtim"), Suspect: hasWord("mttr repair"),
	}
	Group = &table.Role{
		Name: "group", Alias: "srlg", What: "risk group",
		Names: words("group groups srlg srlgs srg riskgroup riskgroups duct ducts conduit"),
		Like: madeOf("srlg srlgs srg duct ducts conduit trench risk",
			"shared link group groups id ids name names no number ref"),
		Suspect: hasWord("srlg srlgs srg duct ducts conduit trench risk risks sheath cable corridor"),
	}
	SharedKm = &table.Role{
		Name: "shared_km", What: "shared length", Quantity: true, Names: words("shared sharedlength sharedkm"),
	}
	// Link and Site are the members of a group.
	Link = &table.Role{Name: "link", Names: words("link linkid links linkids")}
	Site = &table.Role{Name: "node", Names: words("node nodes")}
)

// The roles of traffic.
var (
	Traffic = &table.Role{
		Name: "units", Alias: "traffic", What: "traffic", Quantity: true,
		Names: append(words(`traffic demandvalue offeredtraffic pathbandwidth bandwidth gbps gbs gbits mbps mbs mbits
			tbps tbs tbits erlangs volume demand demands bitrate datarate
			demanda trafego trafico bedarf`), ChannelWords...),
		Loose:   words("value amount load rate count quantity qty"),
		Suspect: measuresTraffic,
	}
	// AnyTraffic is Traffic in a table that is known to list it. In another, its words may be a link's.
	AnyTraffic = &table.Role{
		Name: Traffic.Name, Alias: Traffic.Alias, What: Traffic.What, Quantity: true,
		Names: Traffic.Names, Loose: Traffic.Loose,
		Like: measuresTraffic,
	}
	// Rate is a client's traffic.
	Rate = &table.Role{
		Name: "rate", What: "rate", Quantity: true,
		Names: words("rate bitrate datarate bandwidth speed traffic gbps gbs gbits mbps mbs mbits"),
		Loose: words("capacity signal interface demand volume load size"),
		Like:  func(h table.Heading) bool { return measuresTraffic(h) && !h.HasWord(ChannelWords...) },
	}
	// Count multiplies a bit rate.
	Count = &table.Role{
		Name: "count", Alias: "quantity", What: "quantity", Quantity: true, Names: words("quantity qty count anzahl"),
	}
	Weight = &table.Role{Name: "weight", Quantity: true, Names: words("weight")}
)

// The roles of a node.
var (
	Node = &table.Role{
		Name:   "name",
		Names:  words("node name nodename city site sitename label id nodeid"),
		Loose:  words("location locationname pop popname siteid sitecode code clli"),
		Ranked: true,
	}
	NodeID    = &table.Role{Name: "id", Names: words("id nodeid"), Ranked: true}
	Longitude = &table.Role{
		Name: "longitude", Quantity: true, Names: words("longitude lon long lng"), Like: hasWord("longitude lon lng"),
	}
	Latitude = &table.Role{
		Name: "latitude", Quantity: true, Names: words("latitude lat"), Like: hasWord("latitude lat"),
	}
	X    = &table.Role{Name: "x", What: "x coordinate", Quantity: true, Names: words("x")}
	Y    = &table.Role{Name: "y", What: "y coordinate", Quantity: true, Names: words("y")}
	Type = &table.Role{Name: "type", Names: words("type sitetype nodetype kind function"), Ranked: true}
)

// The roles of a service.
var (
	ServiceID = &table.Role{
		Name: "id", Ranked: true,
		Names: words("id serviceid circuitid cktid service circuit servicename circuitname name demandid routeid"),
		Like: madeOf("service circuit ckt lightpath connection demand order ref reference",
			"id name no nr number code"),
	}
	Protection = &table.Role{
		Name:    "protection",
		Names:   words("protection protected protectionclass protectiontype protectionscheme prot schutz"),
		Loose:   words("class scheme resilience resiliency recovery"),
		Like:    madeOf("protection resilience resiliency recovery", "class type scheme level mode service"),
		Suspect: hasWord("protection protected restoration resilience"),
	}
	Route = &table.Role{
		Name: "route",
		Names: slices.Concat(words("route path routing via"),
			products("working primary main work nominal home", "route path")),
		Loose: words("working primary hops"),
		Like:  madeOf("route path", "working primary main current actual fibre fiber sites nodes links"),
	}
	Backup = &table.Role{
		Name: "backup",
		Names: slices.Concat(words("backup"),
			products("backup protection protect protecting secondary standby alternate alternative spare",
				"route path via")),
		Loose: words("secondary standby protect"),
		Like:  madeOf("backup secondary standby", "route path fibre fiber sites nodes links"),
	}
	DiverseFrom = &table.Role{
		Name:  "diverse_from",
		What:  "diverse_from",
		Names: products("diverse disjoint diversity separate", "from to with pair partner mate"),
		Loose: words("diverse disjoint diversity"), Suspect: hasWord("diverse disjoint diversity"),
	}
	// Leg says whether a row is the working or the protect path of its circuit. It is found by its cells.
	Leg      = &table.Role{Name: "leg", Names: words("leg"), Ranked: true}
	Priority = &table.Role{Name: "priority", Names: words("priority prio restorationpriority")}
	SLA      = &table.Role{
		Name: "sla", Names: words("sla"), Loose: words("availability"),
		Like:    madeOf("sla availability", "target required committed contracted percent pct"),
		Suspect: hasWord("sla availability"),
	}
	Customer = &table.Role{
		Name:   "customer",
		Names:  words("customer customername client clientname account kunde"),
		Loose:  words("customerid tenant owner"),
		Ranked: true,
	}
)

// end makes the role of an end. One of its marks, with words for a site, names it too: "Side A", "to_node".
func end(name, what, marks, alone, loose string) *table.Role {
	const sites = "node site city end side location loc pop point endpoint station office town vertex name id code"
	like := madeOf(marks, sites)
	return &table.Role{
		Name: name, What: what,
		Names: slices.Concat(words(alone), products(marks, sites), products(sites, marks)),
		Loose: words(loose),
		Like:  func(h table.Heading) bool { return len(h.Words) > 1 && like(h) },
	}
}

// products runs each of the first words together with each of the second.
func products(firsts, seconds string) []string {
	var all []string
	for _, first := range words(firsts) {
		for _, second := range words(seconds) {
			all = append(all, first+second)
		}
	}
	return all
}

func hasWord(list string) func(table.Heading) bool {
	wanted := words(list)
	return func(h table.Heading) bool { return h.HasWord(wanted...) }
}

// madeOf accepts a heading that has one of the key words, and nothing else but filling.
func madeOf(keys, filling string) func(table.Heading) bool {
	hasKey, allowed := hasWord(keys), words(keys+" "+filling)
	return func(h table.Heading) bool {
		isForeign := func(word string) bool { return !slices.Contains(allowed, word) }
		return hasKey(h) && !slices.ContainsFunc(h.Words, isForeign)
	}
}

func measuresLength(h table.Heading) bool {
	// An m may be minutes or millions.
	return h.HasWord("length", "distance", "dist", "len", "km", "miles", "mileage") ||
		units.IsLength(h.Unit) && h.Unit != "m"
}

func measuresTraffic(h table.Heading) bool {
	_, isRate := units.Gbps(h.Unit)
	named := h.HasWord(words("traffic bandwidth bw bitrate capacity speed rate channels wavelengths lambdas")...)
	return named || isRate && len(h.Unit) > 1
}
