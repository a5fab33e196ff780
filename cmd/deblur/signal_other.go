//go:build !unix

package main

import "os"

var schedulerWarnings []os.Signal
