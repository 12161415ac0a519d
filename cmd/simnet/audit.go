package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"simnet/cmd/simnet/internal/report"
	"simnet/internal/text/plural"
	"simnet/plan/audit"
)

// stateFlags are those of the commands that put a plan into some states of failure, with no history.
type stateFlags struct {
	source   planSource
	recovery recoveryFlags
	output   outputFlags
	top      int
}

func (f *stateFlags) add(cmd *cobra.Command) {
	const rows = 20 // more than elsewhere, since the list is the whole result
	cmd.Flags().IntVar(&f.top, "top", rows, "`rows` in each list of the text report; JSON and CSV have all")
	f.source.add(cmd)
	f.source.alsoUsed = flagNames(cmd, failureGroup)
	f.recovery.add(cmd)
	f.output.add(cmd)
	withhold(cmd, "on-repair", "crews", "switch-time", "restoration-time")
}

// loadForStates reads the plan or the network, which is the first of the call's inputs.
func (a *app) loadForStates(cmd *cobra.Command, f *stateFlags, inputs ...string) (subject, error) {
	if err := cmp.Or(checkTop(cmd, f.top, f.output), f.source.checkFiles(inputs, f.output.path)); err != nil {
		return subject{}, err
	}
	s, err := a.loadSubject(cmd, &f.source, inputs[0])
	if s.model.Crews > 0 {
		a.warn(cmd.Name() + " leaves out any wait for a crew, so repairs may last longer than it assumes")
	}
	return s, err
}

func (a *app) auditCommand() *cobra.Command {
	var f stateFlags
	var strict bool
	cmd := &cobra.Command{
		Use:   "audit (PLAN | NETWORK)",
		Short: "Find the single failures that defeat protection or diversity",
		Long: `Fail each link, risk group (SRLG) and node in turn. A finding is one that takes
down a protected service, or both services of a diverse pair. Findings are ranked
by the downtime that they cause. A new path is offered only if, when replayed, it
removes the finding, lowers the downtime and gives no service a new finding.
Clients are audited in the same way, but offers weigh services only.`,
		Example: `  simnet audit plan.json
  simnet audit network --services circuits.csv --as-built --strict
  simnet audit plan.json --failure-model ducts.toml --node-mtbf 50y`,
		Annotations: mainFlags(
			"services as-built max-path-km map hazards failure-model node-mtbf strict top format output"),
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			s, err := a.loadForStates(cmd, &f, args[0])
			if err != nil {
				return err
			}
			opt := audit.Options{Model: s.model, Recovery: f.recovery.rules(), Progress: a.progress.track("auditing")}
			findings, err := audit.Of(cmd.Context(), s.Plan, opt)
			if err != nil {
				return err
			}
			err = a.print(f.output, report.NewAudit(s.Plan, s.model, findings, f.top))
			if err != nil || !strict || len(findings) == 0 {
				return err
			}
			return fmt.Errorf("--strict: the audit has %s", plural.Count(len(findings), "finding"))
		},
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "exit with status 1 if there is a finding")
	f.add(cmd) // the planner's --strict gives way to this one
	withhold(cmd, "repair", "repair-cv", "transponder-fit", "transponder-mttr")
	return cmd
}
