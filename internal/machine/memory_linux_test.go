package machine

import (
	"testing"
	"testing/fstest"
)

func TestTheRoomInControlGroups(t *testing.T) {
	const stat = "anon 200\nfile 650\nshmem 50\ninactive_file 400\nactive_file 200\nslab_reclaimable 10\n"
	type files map[string]string
	for name, c := range map[string]struct {
		groups string
		files  files
		want   int64
	}{
		"no limit":         {"0::/a\n", files{"a/memory.max": "max\n", "a/memory.high": "max\n", "a/memory.current": "900\n"}, Unlimited},
		"usage counts":     {"0::/a\n", files{"a/memory.max": "1000\n", "a/memory.current": "900\n"}, 100},
		"caches do not":    {"0::/a\n", files{"a/memory.max": "1000\n", "a/memory.current": "900\n", "a/memory.stat": stat}, 710},
		"memory.high":      {"0::/a\n", files{"a/memory.max": "1000\n", "a/memory.high": "500\n", "a/memory.current": "100\n"}, 400},
		"over memory.high": {"0::/a\n", files{"a/memory.high": "500\n", "a/memory.current": "600\n"}, 0},
		"siblings fill the parent": {"0::/a/b\n", files{
			"a/b/memory.max": "1000\n", "a/b/memory.current": "100\n", "a/memory.max": "4000\n", "a/memory.current": "3700\n",
		}, 300},
		"a container sees its group as the root": {"0::/docker/x\n", files{"memory.max": "1000\n", "memory.current": "1\n"}, 999},
		"version 1": {"5:cpu:/other\n4:hugetlb,memory:/a\n0::/\n", files{
			"memory/a/memory.limit_in_bytes": "1000\n", "memory/a/memory.usage_in_bytes": "900\n",
			"memory/a/memory.stat":               "active_file 1\ntotal_inactive_file 300\ntotal_active_file 100\n",
			"memory/other/memory.limit_in_bytes": "5\n",
		}, 500},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}}
		for path, text := range c.files {
			root["sys/fs/cgroup/"+path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := groupRoom(root); got != c.want {
			t.Errorf("%s: the room is %d, want %d", name, got, c.want)
		}
	}
}
