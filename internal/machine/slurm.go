package machine

import (
	"cmp"
	"os"
	"strconv"
)

// granted returns the memory that Slurm has given the job on this node. Some clusters
// have no control groups to show it, and kill a job that they find to be over it.
func granted() int64 {
	const mebibyte = 1 << 20
	number := func(name string) uint64 {
		n, _ := strconv.ParseUint(os.Getenv(name), 10, 32) // it is zero if there is none
		return n
	}
	cpus := cmp.Or(number("SLURM_CPUS_ON_NODE"), number("SLURM_CPUS_PER_TASK"), 1)
	// --mem=0 asks for all that the node has.
	return cmp.Or(product(cmp.Or(number("SLURM_MEM_PER_NODE"), cpus*number("SLURM_MEM_PER_CPU")), mebibyte), Unlimited)
}
