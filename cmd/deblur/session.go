package main

import (
	"errors"
	"os"
	"runtime"
	"strconv"
	"time"

	"example.com/carom/cmd/deblur/internal/folder"
	"example.com/carom/cmd/deblur/internal/job"
)

// mostWorkers is far above any machine's cores, and keeps a typing slip from using up the memory.
const mostWorkers = 4096

// sessionFlags are for whatever runs a sampler.
type sessionFlags struct {
	Workers count `placeholder:"N" help:"How many threads work at once. The default is the CPUs that the process, or its Slurm task, was given."`
	Quiet   bool  `short:"q" help:"No progress and no summary."`
}

func slurmNumber(name string) (int, bool) {
	n, err := strconv.Atoi(os.Getenv(name))
	return n, err == nil && n >= 0
}

// workers asks Slurm first, since a task may see cores that are not its own.
func (f *sessionFlags) workers() int {
	if f.Workers > 0 {
		return min(int(f.Workers), mostWorkers)
	}
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if n, ok := slurmNumber(name); ok && n > 0 {
			return min(n, runtime.GOMAXPROCS(0))
		}
	}
	return runtime.GOMAXPROCS(0)
}

type seedFlag struct {
	Seed *uint64 `placeholder:"N" help:"The seed of the random numbers. The default is 1, plus the task's index in a Slurm array."`
}

func (f seedFlag) seed() uint64 {
	if f.Seed != nil {
		return *f.Seed
	}
	if index, ok := slurmNumber("SLURM_ARRAY_TASK_ID"); ok {
		return 1 + uint64(index)
	}
	return 1
}

type limitFlags struct {
	Time  span     `placeholder:"T" help:"Stop after this wall time, such as 30s or 5m."`
	ESS   positive `name:"ess" placeholder:"N" help:"Stop at this effective sample size. A new run with no limit stops at 400."`
	Draws count    `placeholder:"N" help:"Stop at this number of draws."`
}

func (f limitFlags) limits() job.Limits {
	return job.Limits{Time: time.Duration(f.Time), ESS: float64(f.ESS), Draws: int(f.Draws)}
}

// conduct runs a job in a folder, with a progress bar. A signal asks it to stop with valid results.
func (f *sessionFlags) conduct(c *console, out *folder.Folder, do func(*job.Session) (*folder.Summary, error)) error {
	stop := stopOnSignal()
	bar := newProgressBar(c, f.Quiet)
	summary, err := do(&job.Session{
		Out: out, Version: version(), Workers: f.workers(), Began: c.began, Stop: stop, Progress: bar.show,
		Stage: func(label string) { bar.label = label }, Say: bar.say,
	})
	bar.close()
	if errors.Is(err, job.ErrStopped) {
		c.warn(err.Error())
		return nil
	}
	if summary != nil {
		c.summarise(summary, out.Path, f.Quiet || err != nil)
	}
	return err
}
