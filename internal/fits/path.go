package fits

import (
	"os"
	"strings"
)

// SplitPath parts a path such as "field.fits[SCI]" into the file and the extension, unless a file has just that name.
func SplitPath(path string) (file, extension string) {
	bracket := strings.LastIndex(path, "[")
	if _, err := os.Lstat(path); err == nil || bracket < 1 || !strings.HasSuffix(path, "]") {
		return path, ""
	}
	return path[:bracket], path[bracket+1 : len(path)-1]
}
