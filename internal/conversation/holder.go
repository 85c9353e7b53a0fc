package conversation

// A Holder keeps a cursor inside a monitor, which embeds it under a private name.
// It has no exported method, so users see nothing of it, while equalitytest
// gets at the cursor to look ahead.
type Holder struct{ cursor *Cursor }

// Hold returns a holder of c.
func Hold(c *Cursor) Holder { return Holder{c} }

func (h *Holder) held() *Cursor { return h.cursor }

// CursorOf returns the cursor of a monitor.
func CursorOf(monitor interface{ held() *Cursor }) *Cursor { return monitor.held() }
