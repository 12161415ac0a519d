package main

import (
	"maps"
	"slices"
	"strings"
)

// An inputKind is what a command is tried on. The first three also name an operator's folders.
type inputKind string

const (
	onDemands  inputKind = "demands"
	onServices inputKind = "services"
	onBuilt    inputKind = "built"
	onPlan     inputKind = "a plan"
	onNothing  inputKind = "nothing"
)

// callsOf gives a command's arguments for each kind of input. Results are asked for as CSV where
// the text repeats the flags.
func callsOf(command string) map[inputKind]string {
	// The search is quicker than a solver, and holding paths saves run a second simulation.
	const search, simulated, held = " --method search", " --years 300 --format csv", " --on-repair hold"
	each := func(call, asBuilt string) map[inputKind]string {
		calls := map[inputKind]string{}
		for _, kind := range []inputKind{onDemands, onServices, onBuilt} {
			calls[kind] = strings.ReplaceAll(call, "KIND", string(kind))
		}
		if asBuilt != "" {
			calls[onBuilt] += " " + asBuilt
			calls[onBuilt] = strings.Replace(calls[onBuilt], search, "", 1)
		}
		return calls
	}
	switch command {
	case "run", "compare":
		calls := each("IN/KIND"+search+simulated+held, "--as-built=true")
		calls[onPlan] = "IN/services.json" + simulated + held
		if command == "compare" {
			calls[onPlan] += " IN/built.json"
			calls[onDemands] += " --schemes reroute,shared"
			calls[onServices] += " --schemes shared"
		}
		return calls
	case "plan":
		return each("IN/KIND -o OUT/plan.json"+search, "--as-built=true")
	case "frontier":
		return each("IN/KIND --points 3"+search+simulated, "")
	case "suggest":
		return each("IN/KIND --candidates=IN/candidates.csv"+search+simulated, "")
	case "export":
		calls := each("IN/KIND -o OUT/model.mps", "")
		delete(calls, onBuilt) // it refuses priorities on limited links, whatever the flags
		return calls
	case "info":
		calls := each("IN/KIND", "")
		calls[onPlan] = "IN/services.json"
		return calls
	case "init":
		return each("IN/KIND", "")
	case "ducts":
		return each("IN/KIND --map=IN/map.geojson", "")
	case "fit":
		return each("IN/KIND --events IN/tickets.csv --period 3y", "")
	case "analyze", "check", "trace", "audit", "routes", "impact":
		own := map[string]string{
			"analyze": " --format csv", "check": " --format csv", "trace": " --events IN/tickets.csv",
			"impact": " L1 --for 6h --format csv",
		}[command]
		calls := each("IN/KIND"+own+search+" --save-plan OUT/saved.json", "--as-built=true")
		calls[onPlan] = "IN/services.json" + own
		return calls
	case "study":
		return each("IN/KIND.toml -o OUT/study", "")
	case "generate":
		return map[inputKind]string{onNothing: "-o OUT/network"}
	}
	return map[inputKind]string{onNothing: ""}
}

// A probe holds the values to try a flag with, and any flags that it needs beside it.
type probe struct{ values, with string }

// probeOf prefers a command's own probe to the one that all commands share.
func probeOf(command, flag string) (probe, bool) {
	if p, ok := probes[command+" --"+flag]; ok {
		return p, true
	}
	p, ok := probes["--"+flag]
	if !ok && command == "init" { // it takes the flags of all commands
		for _, name := range slices.Sorted(maps.Keys(probes)) {
			if strings.HasSuffix(name, " --"+flag) {
				return probe{values: probes[name].values}, true
			}
		}
	}
	return p, ok
}

var probes = map[string]probe{
	// Reading the network.
	"--column":           {values: "km=mtbf"},
	"--where":            {values: "from!=nowhere"},
	"--value":            {values: "site:nowhere=A"},
	"--skip-bad-rows":    {values: "true"},
	"--decimal":          {values: "comma"},
	"--default-km":       {values: "50"},
	"--degrees":          {values: "true"},
	"--demands":          {values: "IN/other-demands.csv"},
	"--encoding":         {values: "windows-1250"},
	"--example":          {values: "paper"},
	"--crs":              {values: "EPSG:4326"},
	"--hazard-mtbf":      {"2y", "--hazards IN/flood.geojson"},
	"--hazard-mttr":      {"9d", "--hazards IN/flood.geojson"},
	"--hazards-together": {values: "true"},
	"--layer":            {values: "cables"},
	"--hazards":          {values: "IN/flood.geojson"},
	"--km-per-unit":      {values: "3"},
	"--length-unit":      {values: "mi"},
	"--links-listed":     {values: "both-ways"},
	"--map":              {values: "IN/map.geojson"},
	"--project":          {values: "IN/project.toml"},
	"--route-factor":     {values: "1.5"},
	"--services":         {values: "IN/other-services.csv"},
	"--clients":          {"IN/clients.csv", "--unit 100G"},
	"--sheet":            {values: "Links"},
	"--skip-unreachable": {values: "true"},
	"--snap":             {values: "5km"},
	"--uniform-demand":   {values: "1"},
	"--unit":             {values: "2"},
	"--wavelengths":      {values: "3"},
	"--transparent":      {values: "true"},
	"--grid":             {"25GHz", "--modes IN/modes.csv"},
	"--modes":            {values: "IN/wide-modes.csv"},

	// Planning.
	"--as-built":     {values: "true"},
	"--design":       {values: "single"},
	"--disjoint":     {values: "node"},
	"--gap":          {values: "90%"},
	"--margins":      {values: "10%,20%"},
	"--max-capacity": {values: "12"},
	"--max-downtime": {values: "1d"},
	"--max-path-km":  {values: "300"},
	"--method":       {values: "rounding"},
	"--objective":    {values: "downtime"},
	"--paths":        {values: "paper"},
	"--redesign":     {values: "true"},
	"--scheme":       {values: "shared reroute"},
	"--strict":       {values: "true"},
	"--time-limit":   {values: "0.000001s"},

	// Failures.
	"--amplifier-fit":        {values: "1e6"},
	"--amplifier-mttr":       {"9d", "--amplifier-fit 1e5"},
	"--amplifier-spacing-km": {"10", "--amplifier-fit 1e5"},
	"--crews":                {values: "1"},
	"--cuts-per-1000km-year": {values: "20"},
	"--failure-model":        {values: "IN/model.toml"},
	"--fit-per-km":           {values: "2000"},
	"--mtbf":                 {values: "50y"},
	"--mttr":                 {values: "3d"},
	"--node-mtbf":            {values: "5y"},
	"--node-mttr":            {"9d", "--node-mtbf 50y"},
	"--repair":               {values: "fixed"},
	"--repair-cv":            {"3", "--repair lognormal --repair-cv 0.5"},
	"--restoration-time":     {values: "1h"},
	"--switch-time":          {values: "1h"},
	"--transponder-fit":      {values: "1e5"},
	"--transponder-mttr":     {"9d", "--transponder-fit 1e4"},

	// Simulation and analysis.
	"--any-unit":   {values: "true"},
	"--baseline":   {values: "shared"},
	"--confidence": {values: "80%"},
	"--depth":      {values: "1"},
	"--jobs":       {values: "1"},
	"--max-states": {values: "5"},
	"--on-repair":  {"hold", "--on-repair revert"},
	"--precision":  {values: "90%"},
	"--rare":       {values: "true"},
	"--recovery":   {values: "online"},
	"--schemes":    {values: "dedicated,none"},
	"--seed":       {values: "7"},
	"--sla":        {values: "99.99%"},
	"--sla-period": {values: "month"},
	"--tolerance":  {values: "0.00001%"},
	"--years":      {values: "500"},

	// Output.
	"--details":         {"true", "--format text"},
	"--events":          {values: "OUT/events.csv"},
	"--format":          {values: "json"},
	"--geojson":         {values: "OUT/map.geojson"},
	"--html":            {values: "OUT/page.html"},
	"--no-descriptions": {values: "true"},
	"--output":          {values: "OUT/other"},
	"--plot":            {values: "OUT/plot.svg"},
	"--save-plan":       {values: "OUT/plan.json"},
	"--save-plans":      {values: "OUT/plans"},
	"--svg":             {values: "OUT/plots"},
	"--top":             {"0", "--format text"},

	// Logs.
	"--date-order": {values: "dmy"},
	"--time-zone":  {values: "America/New_York"},
	"--period":     {values: "5y"},

	"analyze --repair-cv":       {"3", "--failure-model IN/spread.toml"},
	"check --repair-cv":         {"3", "--failure-model IN/spread.toml"},
	"routes --repair-cv":        {"3", "--failure-model IN/spread.toml"},
	"trace --repair-cv":         {"3", "--failure-model IN/spread.toml"},
	"plan --repair-cv":          {"3", "--failure-model IN/spread.toml"},
	"audit --transponder-mttr":  {values: "9d"},
	"audit --repair-cv":         {values: "3"},
	"ducts --min-km":            {values: "1000"},
	"ducts --within":            {values: "10km"},
	"export --grid":             {values: "25GHz"},
	"fit --events":              {values: "IN/windows.csv"},
	"fit --planned":             {values: "rodent"},
	"fit --time-zone":           {"America/New_York", "--until 2025-12-31 --format json"},
	"fit --together":            {values: "3d"},
	"fit --until":               {values: "2026-12-31"},
	"frontier --objective":      {values: "loss"},
	"frontier --points":         {values: "2"},
	"frontier --rare":           {values: "false"},
	"generate --alpha":          {values: "0.9"},
	"generate --beta":           {values: "0.9"},
	"generate --force":          {values: "true"},
	"generate --gamma":          {values: "0.1"},
	"generate --height-km":      {values: "700"},
	"generate --max-degree":     {values: "3"},
	"generate --max-links":      {values: "15"},
	"generate --min-degree":     {values: "2"},
	"generate --min-links":      {values: "27"},
	"generate --nodes":          {values: "8"},
	"generate --units":          {values: "9"},
	"generate --width-km":       {values: "700"},
	"impact --for":              {values: "2d"},
	"init --events":             {values: "IN/windows.csv"},
	"impact --windows":          {values: "IN/windows.csv"},
	"run --rare":                {"true", "--on-repair revert"},
	"compare --recovery":        {"online", "--on-repair revert"},
	"compare --rare":            {"true", "--on-repair revert"},
	"routes --cut":              {"L1", "--transparent --format gnpy"},
	"routes --trx-type":         {"Voyager", "--transparent --format gnpy"},
	"routes --sites":            {"true", "--transparent"},
	"compare --with-conversion": {"true", "--transparent"},
	"routes --fill":             {"true", "--clients IN/clients.csv --unit 100G"},
	"routes --chains":           {"true", "--clients IN/clients.csv --unit 100G"},
	"routes --srlg":             {values: "true"},
	"routes --links":            {values: "true"},
	"study --case":              {values: "first"},
	"study --detach":            {values: "true"},
	"study --instances":         {values: "2"},
	"study --max-tasks":         {values: "2"},
	"study --merge":             {values: "true"},
	"study --preset":            {values: "paper"},
	"study --print":             {values: "true"},
	"study --sbatch":            {values: "--time=5"},
	"study --skip-method":       {values: "search"},
	"study --slurm":             {values: "true"},
	"suggest --candidates":      {values: "IN/candidates.csv"},
	"suggest --max-link-km":     {values: "50"},
	"suggest --rank":            {"capacity", "--candidates IN/two-candidates.csv"},
	"suggest --rare":            {values: "false"},
	"suggest --top":             {"1", "--candidates IN/two-candidates.csv"},
	"trace --events":            {values: "IN/windows.csv"},
	"trace --totals":            {values: "true"},
}

// exemptionOf gives the reason why a flag may change nothing and say nothing.
func exemptionOf(c flagCase) (reason string, ok bool) {
	is := func(flags ...string) bool { return slices.Contains(flags, c.flag) }
	switch {
	case is("jobs"):
		return "it promises the same result for any number of cores", true
	case is("recovery") && c.kind == onBuilt:
		return "a network as built has no tables, so its recovery is online already", true
	case is("repair") && slices.Contains([]string{"analyze", "plan", "check", "routes", "trace"}, c.command):
		return "where all repairs have one mean, long-run downtime does not depend on their distribution", true

	// The rest are honoured only on inputs that these small, clean operators seldom or never are.
	case is("degrees", "links-listed", "snap"), is("decimal", "encoding") && c.command == "trace":
		return "it settles a doubt that these files do not raise", true
	case is("skip-unreachable", "skip-bad-rows", "strict"), is("as-built") && c.command == "info":
		return "it says what to do about a fault that these operators need not have", true
	case is("transparent") && c.command == "suggest":
		return "its CSV has only figures, which are the same where no unit lacks a common slot", true
	case is("force"):
		return "the folder is empty", true
	case is("tolerance"):
		return "on six links, the first round of states leaves nothing that matters", true
	case is("gap", "time-limit"):
		return "it allows an early stop, and a job this small can end before that", true
	case is("objective", "disjoint", "paths", "seed") && hidesPaths(c.command):
		return "four nodes leave so few paths that the figures can be the same", true
	case is("objective") && slices.Contains([]string{"analyze", "audit", "impact", "trace", "routes", "check"}, c.command):
		return "on four nodes, the plan of least loss can be that of least downtime", true
	case is("node-mttr") && c.command == "audit":
		return "it weighs the findings at nodes, and four nodes need not have one", true
	case is("recovery") && slices.Contains([]string{"audit", "impact"}, c.command):
		return "on four nodes, online recovery can save the same units as the tables", true
	case is("together"):
		return "four tickets are too few to show that links fail together", true
	case c.command == "audit" && c.kind != onBuilt && is(append(failureFlagNames(), "top")...):
		return "it weighs or lists findings, and a fresh plan need not have one", true
	}
	return "", false
}

func failureFlagNames() []string {
	run, _, _ := new(app).rootCommand().Find([]string{"run"})
	return flagNames(run, failureGroup)
}

// hidesPaths reports whether a command plans, but does not write the plan as plan does.
func hidesPaths(command string) bool {
	return slices.Contains([]string{"frontier", "suggest", "export", "compare", "run"}, command)
}

const probeStudy = `years = 300
[[networks]]
path = "%s"
[[plans]]
schemes = ["shared"]
methods = ["search"]
`

var probeFiles = map[string]string{
	"project.toml":       "wavelengths = 3\ndemands = 'other-demands.csv'\nwithin = '1km'\n",
	"other-demands.csv":  "from,to,units\nA,C,3\n",
	"other-services.csv": "id,from,to,protection,route\nother,A,B,none,L1\n",
	"clients.csv":        "id,from,to,rate\nline,A,C,10G\n",
	"modes.csv":          "name,rate,width,reach,cost\nplain,100G,50 GHz,5000,3\n",
	"wide-modes.csv":     "name,rate,width,reach,cost\nwide,100G,100 GHz,5000,3\n",
	"candidates.csv":     "from,to,km\nA,C,77\n",
	"two-candidates.csv": "from,to,km\nA,C,77\nB,D,300\n",
	"windows.csv":        "ticket,link,start,end\nW1,L2,2025-03-01 08:00,2025-03-01 12:00\n",
	"model.toml":         "mttr = \"2d\"\n[[groups]]\nname = \"bridge\"\nlinks = [\"L1\", \"L3\"]\nmtbf = \"2y\"\n",
	"spread.toml":        "repair = \"lognormal\"\nrepair_cv = 0.5\n",
	"tickets.csv": `link,start,end,cause
L1,03/01/2025 08:00,03/01/2025 18:00,digger
L2,03/01/2025 09:00,03/01/2025 22:00,rodent
L3,03/01/2025 17:00,03/02/2025 12:00,digger
L4,06/21/2025 08:00,,digger
`,
	"flood.geojson": `{"type": "FeatureCollection", "features": [{"type": "Feature",
"properties": {"name": "flood", "mtbf": "2y", "mttr": "3d", "radius_km": 1},
"geometry": {"type": "Point", "coordinates": [10.05, 50]}}]}`,
}
