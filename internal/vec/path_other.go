//go:build !amd64 || purego

package vec

func fastest() Path { return Generic }
