package machine

import "testing"

func TestSlurmsGrantLimitsTheMemory(t *testing.T) {
	for _, c := range []struct {
		perNode, perCPU, onNode, perTask string
		want                             int64
	}{
		{"", "", "4", "4", Unlimited},
		{"0", "", "4", "4", Unlimited},
		{"much", "", "4", "4", Unlimited},
		{"80", "", "4", "4", 80 << 20},
		{"", "10", "4", "2", 40 << 20},
		{"", "10", "", "2", 20 << 20},
		{"", "10", "", "", 10 << 20},
	} {
		t.Setenv("SLURM_MEM_PER_NODE", c.perNode)
		t.Setenv("SLURM_MEM_PER_CPU", c.perCPU)
		t.Setenv("SLURM_CPUS_ON_NODE", c.onNode)
		t.Setenv("SLURM_CPUS_PER_TASK", c.perTask)
		if granted() != c.want || Memory() > c.want {
			t.Errorf("%+v grants %d, and the memory is %d", c, granted(), Memory())
		}
	}
}

func TestThisSystemTellsItsRoom(t *testing.T) {
	for what, room := range map[string]int64{"memory": free(), "disk": Disk(t.TempDir())} {
		if room <= 0 || room == Unlimited {
			t.Errorf("the free %s is %d", what, room)
		}
	}
}
