package machine

import (
	"path/filepath"
	"strings"
	"unsafe"

	"golang.org/x/sys/windows"
)

var globalMemoryStatusEx = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	Length, MemoryLoad                               uint32
	TotalPhys, AvailPhys                             uint64
	TotalPageFile, AvailPageFile                     uint64
	TotalVirtual, AvailVirtual, AvailExtendedVirtual uint64
}

// free returns how many more bytes the process may use: the least of the physical
// memory that is available, what it may still commit, and its address space.
func free() int64 {
	s := memoryStatus{Length: uint32(unsafe.Sizeof(memoryStatus{}))}
	if globalMemoryStatusEx.Find() != nil {
		return Unlimited
	}
	if ok, _, _ := globalMemoryStatusEx.Call(uintptr(unsafe.Pointer(&s))); ok == 0 {
		return Unlimited
	}
	return product(min(s.AvailPhys, s.AvailPageFile, s.AvailVirtual), 1)
}

// Disk returns how many bytes are free in a folder, within the user's quota.
func Disk(folder string) int64 {
	// The name of a network share must end in a backslash.
	name, err := windows.UTF16PtrFromString(strings.TrimSuffix(filepath.Clean(folder), `\`) + `\`)
	var available, total uint64
	if err != nil || windows.GetDiskFreeSpaceEx(name, &available, &total, nil) != nil || total == 0 {
		return Unlimited
	}
	return product(available, 1)
}
