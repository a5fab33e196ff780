// Package recipes times the models that the manual recommends, from the observations to the result, beside Richardson-Lucy:
//
//	go test -bench . -benchtime 1x -timeout 1h ./bench/recipes
//
// Each runs on one worker, at one size and at ten times as many pixels.
package recipes
