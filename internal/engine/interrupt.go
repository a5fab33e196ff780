package engine

// An Interruptible process runs a user's code, so its steps may take any time. It notices a
// done context between calls to that code, and Sync can then put back an earlier state.
type Interruptible interface {
	Process
	// Hurry makes the remaining steps as short as they can be, for a run that is
	// over but has too few draws. It is not saved.
	Hurry()
}
