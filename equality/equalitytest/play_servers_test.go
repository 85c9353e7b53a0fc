package equalitytest_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A subject is a protocol, whose first type is main, and a server for it in which one bug at a time can be planted.
type subject struct {
	name, text string
	server     func(bug string) server
	bugs       []string
	missed     int  // how many targets are missed, mostly as the server never gives that reply
	quick      bool // a correct server is tested even with one seed
	slow       bool // it is left out unless more seeds are asked for
}

// A server answers a label and its numbers, with labels and numbers.
type server func(label string, n []int64) []any

func reply(messages ...any) []any { return messages }

func when[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

var subjects = []subject{
	pool(100), pool(1000), pool(65536), store, blocks, sequence(256), sequence(65536), flaky(100), flaky(1000),
	window, login, bank, batch, meter, grants(1000), grants(5), strides, transaction, lease, ranges, wide,
}

// A pool lends up to so many connections.
func pool(limit int64) subject {
	return subject{
		name: fmt.Sprint("pool of ", limit), quick: limit <= 100, slow: limit > 10_000,
		text: fmt.Sprintf(`type main := pool{0}
			type pool{n} = &{ get : +{ ok : ?{n < %[1]d}. pool{n+1}, full : ?{n >= %[1]d}. pool{n} },
			                  put : +{ ok : ?{n > 0}. pool{n-1}, none : ?{n = 0}. pool{n} },
			                  ping : +{ pong : pool{n} }, reset : +{ ok : main }, quit : 1 }`, limit),
		bugs: []string{
			"one too few", "one too many", "count survives a reset", "refusal is counted", "stays full after a release",
			"stays full after a reset", "no limit after a reset when full", "second refusal is lost", "release below zero", "ping when full frees one",
		},
		server: func(bug string) server {
			var n, refusals int64
			most := limit + when[int64](bug == "one too few", -1, 0) + when[int64](bug == "one too many", 1, 0)
			jammed := false
			return func(label string, _ []int64) []any {
				switch label {
				case "get":
					if n < most && !jammed || bug == "second refusal is lost" && refusals == 1 {
						n++
						return reply("ok")
					}
					refusals++
					n += when[int64](bug == "refusal is counted", 1, 0)
					jammed = bug == "stays full after a release" || bug == "stays full after a reset"
					return reply("full")
				case "put":
					jammed = jammed && bug != "stays full after a reset"
					if n == 0 {
						n -= when[int64](bug == "release below zero", 1, 0)
						return reply("none")
					}
					n--
					return reply("ok")
				case "ping":
					n -= when[int64](bug == "ping when full frees one" && n == most, 1, 0)
					return reply("pong")
				case "reset":
					most += when(bug == "no limit after a reset when full" && n == most, limit, 0)
					n = when(bug == "count survives a reset", n, 0)
					jammed = jammed && bug != "stays full after a release"
					return reply("ok")
				}
				return nil
			}
		},
	}
}

// The store limits the number of its items, the size of each, and their total.
var store = subject{
	name: "store",
	text: `type main := store{0}{0}
		type store{items}{bytes} = &{
			add : !size. +{ ok : ?{size <= 4096 /\ items < 50 /\ bytes + size <= 65536}. store{items+1}{bytes+size},
			                no : ?{size > 4096 \/ items >= 50 \/ bytes + size > 65536}. store{items}{bytes} },
			stat : ?i. ?b. ?{i = items /\ b = bytes}. store{items}{bytes}, clear : main, quit : 1 }`,
	bugs: []string{
		"size 4097", "size 4095", "51 items", "65537 bytes", "65535 bytes", "bytes survive", "items survive",
		"last item fills the last byte", "largest item is the last", "empty item when full", "refused bytes are counted",
	},
	server: func(bug string) server {
		var items, bytes int64
		shift := func(more, less string) int64 { return when[int64](bug == more, 1, 0) - when[int64](bug == less, 1, 0) }
		return func(label string, n []int64) []any {
			switch label {
			case "add":
				size := n[0]
				ok := size <= 4096+shift("size 4097", "size 4095") && items < 50+shift("51 items", "-") && bytes+size <= 65536+shift("65537 bytes", "65535 bytes")
				switch {
				case bug == "last item fills the last byte" && items == 49 && bytes+size == 65536,
					bug == "largest item is the last" && items == 49 && size == 4096,
					bug == "empty item when full" && bytes == 65536 && size == 0:
					ok = false
				case bug == "refused bytes are counted" && !ok && size <= 4096 && items < 50:
					bytes += size
				}
				if ok {
					items++
					bytes += size
				}
				return reply(when(ok, "ok", "no"))
			case "stat":
				return reply(items, bytes)
			case "clear":
				items = when(bug == "items survive", items, 0)
				bytes = when(bug == "bytes survive", bytes, 0)
			}
			return nil
		}
	},
}

// A file takes up whole blocks.
var blocks = subject{
	name: "blocks",
	text: `type main := file{0}
		type file{length} = &{
			cost : !size. !{size <= 1000000}. ?blocks. ?{blocks = (size + 4095) div 4096}. file{length},
			append : !size. !{0 < size /\ size <= 1500}. ?slack. ?{slack = (length + size) mod 8192}. file{length+size},
			truncate : main, close : 1 }`,
	bugs: []string{"each multiple", "one past a multiple", "multiples from the third", "append to a boundary", "append from a boundary", "second boundary"},
	server: func(bug string) server {
		var length int64
		return func(label string, n []int64) []any {
			switch label {
			case "cost":
				size := n[0]
				wrong := bug == "each multiple" && size > 0 && size%4096 == 0 || bug == "one past a multiple" && size > 1 && size%4096 == 1 ||
					bug == "multiples from the third" && size > 8192 && size%4096 == 0
				return reply((size+4095)/4096 + when[int64](wrong, 1, 0))
			case "append":
				wrong := bug == "append from a boundary" && length > 0 && length%8192 == 0
				length += n[0]
				wrong = wrong || bug == "append to a boundary" && length%8192 == 0 || bug == "second boundary" && length > 8192 && length%8192 == 0
				return reply(length%8192 + when[int64](wrong, 8192, 0))
			case "truncate":
				length = 0
			}
			return nil
		}
	},
}

// Sequence numbers wrap round.
func sequence(modulus int64) subject {
	return subject{
		name: fmt.Sprint("sequence mod ", modulus), slow: modulus > 10_000,
		text: fmt.Sprintf(`type main := link{0}
			type link{seq} = &{ send : ?id. ?{id = seq}. link{(seq+1) mod %d}, sync : main, idle : link{seq}, quit : 1 }`, modulus),
		bugs: []string{"wraps late", "wraps early", "wraps to one", "sync fails after a wrap"},
		server: func(bug string) server {
			var seq int64
			wrapped := false
			return func(label string, _ []int64) []any {
				switch label {
				case "send":
					id := seq
					if seq++; seq == modulus+when[int64](bug == "wraps late", 1, 0)-when[int64](bug == "wraps early", 1, 0) {
						seq = when[int64](bug == "wraps to one", 1, 0)
						wrapped = true
					}
					return reply(id)
				case "sync":
					seq = when(bug == "sync fails after a wrap" && wrapped, seq, 0)
				}
				return nil
			}
		},
	}
}

// A flaky queue is often busy, gives out tickets of its own choice, and never takes the shortcut that the type offers.
func flaky(limit int64) subject {
	return subject{
		name: fmt.Sprint("flaky queue of ", limit), missed: 2,
		text: fmt.Sprintf(`type main := queue{0}
			type queue{n} = &{ push : +{ ok : ?{n < %[1]d}. ?ticket. queue{n+1}, busy : ?wait. queue{n}, full : ?{n >= %[1]d}. queue{n},
			                             flooded : ?{n < %[1]d}. queue{%[1]d} },
			                   pop : +{ item : ?{n > 0}. queue{n-1}, empty : ?{n = 0}. queue{n}, busy : queue{n} },
			                   purge : main, quit : 1 }`, limit),
		bugs: []string{"one too few", "one too many", "count survives a purge", "stays full after a pop"},
		server: func(bug string) server {
			var n int64
			jammed := false
			random := rand.New(rand.NewPCG(1, 2))
			return func(label string, _ []int64) []any {
				busy := random.IntN(3) == 0
				switch {
				case label == "push" && busy:
					return reply("busy", random.Int64N(100))
				case label == "push" && !jammed && n < limit+when[int64](bug == "one too many", 1, 0)-when[int64](bug == "one too few", 1, 0):
					n++
					return reply("ok", random.Int64())
				case label == "push":
					jammed = bug == "stays full after a pop"
					return reply("full")
				case label == "pop" && (busy || n == 0):
					return reply(when(busy, "busy", "empty"))
				case label == "pop":
					n--
					return reply("item")
				case label == "purge":
					jammed = false
					n = when(bug == "count survives a purge", n, 0)
				}
				return nil
			}
		},
	}
}

// The client keeps within a window, by conditionals.
var window = subject{
	name: "window",
	text: `type main := open{0}{0}
		type open{out}{sent} = if(sent >= 1000, &{ rekey : +{ ok : open{out}{0} }, quit : 1 },
			if(out < 64, &{ send : +{ ok : open{out+1}{sent+1} }, wait : ?k. ?{k <= out}. open{out-k}{sent}, quit : 1 },
			             &{ wait : ?k. ?{0 < k /\ k <= out}. open{out-k}{sent} }))`,
	bugs: []string{"window of 63", "rekeys at 999", "second rekey", "acknowledges none when full"},
	server: func(bug string) server {
		var out, sent, keys int64
		random := rand.New(rand.NewPCG(3, 4))
		return func(label string, _ []int64) []any {
			switch label {
			case "send":
				out++
				sent++
				return reply(when(bug == "window of 63" && out == 64 || bug == "rekeys at 999" && sent == 1000, "error", "ok"))
			case "rekey":
				sent = 0
				keys++
				return reply(when(bug == "second rekey" && keys == 2, "error", "ok"))
			case "wait":
				k := [...]int64{min(out, 1), out, min(out, 1+random.Int64N(8))}[random.IntN(3)]
				k = when(bug == "acknowledges none when full" && out == 64, 0, k)
				out -= k
				return reply(k)
			}
			return nil
		}
	},
}

// A login has points of no return.
var login = subject{
	name: "login", quick: true,
	text: `type main = +{ hello : gate{0} }
		type gate{tries} = &{ pin : !code. +{ user : ?{code = 4711}. user{0}, admin : ?{code = 90210}. admin{10},
		                                      wrong : ?{code <> 4711 /\ code <> 90210 /\ tries < 4}. gate{tries+1},
		                                      locked : ?{code <> 4711 /\ code <> 90210 /\ tries >= 4}. 1 },
		                      help : +{ text : gate{tries} }, quit : 1 }
		type user{reads} = &{ read : +{ data : ?{reads < 200}. user{reads+1}, quota : ?{reads >= 200}. user{reads} }, quit : +{ bye : 1 } }
		type admin{level} = &{ up : ?l. ?{l = min(level + 1, 30)}. admin{l}, down : !{level > 0}. ?l. ?{l = level - 1}. admin{l}, quit : +{ bye : 1 } }`,
	bugs: []string{"a sixth try", "right pin fails at the last try", "help resets the tries", "201 reads", "tries count as reads", "level 31", "level 0", "no bye at the quota"},
	server: func(bug string) server {
		var tries, reads int64
		level := int64(10)
		inside := false
		return func(label string, n []int64) []any {
			switch label {
			case "":
				return reply("hello")
			case "pin":
				if (n[0] == 4711 || n[0] == 90210) && (bug != "right pin fails at the last try" || tries < 4) {
					inside = true
					reads = when(bug == "tries count as reads", tries, 0)
					return reply(when(n[0] == 4711, "user", "admin"))
				}
				tries++
				return reply(when(tries > when[int64](bug == "a sixth try", 5, 4), "locked", "wrong"))
			case "help":
				tries = when(bug == "help resets the tries", 0, tries)
				return reply("text")
			case "read":
				reads++
				return reply(when(reads > when[int64](bug == "201 reads", 201, 200), "quota", "data"))
			case "up":
				level = min(level+1, when[int64](bug == "level 31", 31, 30))
				return reply(level)
			case "down":
				level = max(level-1, when[int64](bug == "level 0", 1, 0))
				return reply(level)
			}
			return when(inside, reply(when(bug == "no bye at the quota" && reads >= 200, "error", "bye")), nil)
		}
	},
}

// An account has an overdraft, and a limit for each day.
var bank = subject{
	name: "bank",
	text: `type main := account{0}{0}
		type account{balance : int}{today} = &{
			deposit : !sum. !{0 < sum /\ sum <= 10000}. account{balance+sum}{today},
			withdraw : !sum. !{sum > 0}. +{ paid : ?{balance - sum >= -500 /\ today + sum <= 2000}. account{balance-sum}{today+sum},
			                               poor : ?{balance - sum < -500}. account{balance}{today},
			                               capped : ?{balance - sum >= -500 /\ today + sum > 2000}. account{balance}{today} },
			midnight : account{balance}{0}, close : ?rest:int. ?{rest = balance}. 1 }`,
	bugs: []string{"overdraft of 499", "overdraft of 501", "cap of 2001", "midnight keeps a full day", "both limits at once", "refusal uses the cap", "closes at zero when overdrawn"},
	server: func(bug string) server {
		var balance, today int64
		return func(label string, n []int64) []any {
			switch label {
			case "deposit":
				balance += n[0]
			case "withdraw":
				sum := n[0]
				room := balance + 500 + when[int64](bug == "overdraft of 501", 1, 0) - when[int64](bug == "overdraft of 499", 1, 0)
				switch {
				case sum > room || bug == "both limits at once" && sum == room && today+sum == 2000:
					today += when(bug == "refusal uses the cap", min(sum, 2000), 0)
					return reply("poor")
				case sum > when[int64](bug == "cap of 2001", 2001, 2000)-today:
					return reply("capped")
				}
				balance -= sum
				today += sum
				return reply("paid")
			case "midnight":
				today = when(bug == "midnight keeps a full day" && today == 2000, today, 0)
			case "close":
				return reply(when(bug == "closes at zero when overdrawn", max(balance, 0), balance))
			}
			return nil
		}
	},
}

// A session has 20 batches, each of up to 100 rows.
var batch = subject{
	name: "batches",
	text: `type main := idle{0}
		type idle{done} = &{ begin : +{ ok : ?{done < 20}. rows{done}{0}, spent : ?{done >= 20}. idle{done} }, quit : 1 }
		type rows{done}{n} = &{ row : !{n < 100}. rows{done}{n+1}, abort : idle{done},
		                        commit : !{n > 0}. ?count. ?{count = n}. idle{done+1} }`,
	bugs: []string{"21 batches", "row 100 is lost", "abort counts", "rows survive an abort", "last batch holds 99", "a full abort counts"},
	server: func(bug string) server {
		var done, n int64
		return func(label string, _ []int64) []any {
			switch label {
			case "begin":
				return reply(when(done < when[int64](bug == "21 batches", 21, 20), "ok", "spent"))
			case "row":
				n = min(n+1, when[int64](bug == "row 100 is lost" || bug == "last batch holds 99" && done == 19, 99, 1000))
			case "abort":
				done += when[int64](bug == "abort counts" || bug == "a full abort counts" && n == 100, 1, 0)
				n = when(bug == "rows survive an abort", n, 0)
			case "commit":
				count := n
				n = 0
				done++
				return reply(count)
			}
			return nil
		}
	},
}

// A bucket of tokens is refilled by ticks.
var meter = subject{
	name: "token bucket",
	text: `type main := bucket{1000}
		type bucket{tokens} = &{ call : +{ ok : ?{tokens >= 3}. bucket{tokens-3}, slow : ?{tokens < 3}. ?wait. ?{wait = 3 - tokens}. bucket{tokens} },
		                         tick : bucket{min(tokens + 1, 1000)}, quit : 1 }`,
	bugs: []string{"needs four", "needs two", "overflows", "no refill when empty", "refusal costs a token"},
	server: func(bug string) server {
		tokens := int64(1000)
		return func(label string, _ []int64) []any {
			switch {
			case label == "call" && tokens >= 3+when[int64](bug == "needs four", 1, 0)-when[int64](bug == "needs two", 1, 0):
				tokens -= 3
				return reply("ok")
			case label == "call":
				defer func() { tokens -= when[int64](bug == "refusal costs a token" && tokens > 0, 1, 0) }()
				return reply("slow", 3-tokens)
			case label == "tick" && (bug != "no refill when empty" || tokens > 0):
				tokens = min(tokens+1, when[int64](bug == "overflows", 1001, 1000))
			}
			return nil
		}
	},
}

// The server decides how much of each write it takes, up to some bytes.
func grants(most int64) subject {
	return subject{
		name: fmt.Sprint("writes of up to ", most), slow: most < 10,
		text: `type main := pipe{0}
		type pipe{used} = &{ write : !size. !{size > 0}. +{ took : ?k. ?{0 < k /\ k <= size /\ used + k <= 65536}. pipe{used+k}, full : ?{used = 65536}. pipe{used} },
		                     drain : ?k. ?{k = used}. main, quit : 1 }`,
		bugs: []string{"full a byte early", "takes a byte too many", "full again after a drain"},
		server: func(bug string) server {
			var used int64
			jammed := false
			random := rand.New(rand.NewPCG(5, 6))
			return func(label string, n []int64) []any {
				switch label {
				case "write":
					room := 65536 - used + when[int64](bug == "takes a byte too many", 1, 0) - when[int64](bug == "full a byte early", 1, 0)
					if room == 0 || jammed {
						jammed = bug == "full again after a drain"
						return reply("full")
					}
					k := min(n[0], room, 1+random.Int64N(most))
					used += k
					return reply("took", k)
				case "drain":
					defer func() { used = 0 }()
					return reply(used)
				}
				return nil
			}
		},
	}
}

// Records of two sizes fill a page, which neither divides, and the client must not overfill it.
var strides = subject{
	name: "page", quick: true,
	text: `type main := page{0}
		type page{used} = &{ small : !{used + 24 <= 4000}. +{ ok : page{used+24} }, large : !{used + 312 <= 4000}. +{ ok : page{used+312} },
		                     flush : ?n. ?{n = used}. main, quit : 1 }`,
	bugs: []string{"last small record", "last large record", "flush of a full page"},
	server: func(bug string) server {
		var used int64
		return func(label string, _ []int64) []any {
			switch label {
			case "small", "large":
				used += when[int64](label == "small", 24, 312)
				return reply(when(bug == "last "+label+" record" && used > 3976, "error", "ok"))
			case "flush":
				defer func() { used = 0 }()
				return reply(when(bug == "flush of a full page" && used > 3976, 0, used))
			}
			return nil
		}
	},
}

// Two counters that do not depend on each other have a limit each.
var transaction = subject{
	name: "locks and savepoints",
	text: `type main := tx{0}{0}
		type tx{locks}{saves} = &{
			lock : +{ ok : ?{locks < 128}. tx{locks+1}{saves}, no : ?{locks >= 128}. tx{locks}{saves} },
			unlock : !{locks > 0}. tx{locks-1}{saves},
			save : +{ ok : ?{saves < 100}. tx{locks}{saves+1}, no : ?{saves >= 100}. tx{locks}{saves} },
			undo : !{saves > 0}. tx{locks}{saves-1}, rollback : main, quit : 1 }`,
	bugs: []string{"one table of 227", "saves survive a rollback", "locks jam when both are full", "undo when full frees a lock"},
	server: func(bug string) server {
		var locks, saves int64
		jammed := false
		return func(label string, _ []int64) []any {
			shared := bug == "one table of 227" && locks+saves >= 227
			jammed = jammed || bug == "locks jam when both are full" && locks == 128 && saves == 100
			switch {
			case label == "lock" && locks < 128 && !shared && !jammed:
				locks++
				return reply("ok")
			case label == "save" && saves < 100 && !shared:
				saves++
				return reply("ok")
			case label == "lock" || label == "save":
				return reply("no")
			case label == "unlock":
				locks--
			case label == "undo":
				locks -= when[int64](bug == "undo when full frees a lock" && saves == 100 && locks > 0, 1, 0)
				saves--
			case label == "rollback":
				jammed = false
				locks = 0
				saves = when(bug == "saves survive a rollback", saves, 0)
			}
			return nil
		}
	},
}

// A lease runs out, and can be renewed ten times.
var lease = subject{
	name: "lease", slow: true,
	text: `type main := free{0}
		type free{now} = &{ acquire : !ttl. +{ granted : ?{10 <= ttl /\ ttl <= 3600}. held{now}{now+ttl}{0}, bad : ?{ttl < 10 \/ ttl > 3600}. free{now} },
		                    sleep : !d. !{d <= 600}. free{now+d}, quit : 1 }
		type held{now}{end}{renewals} = &{
			sleep : !d. !{d <= 600}. held{now+d}{end}{renewals},
			renew : +{ ok : ?{now < end /\ renewals < 10}. held{now}{now+60}{renewals+1}, last : ?{now < end /\ renewals >= 10}. held{now}{end}{renewals},
			           expired : ?{now >= end}. free{now} },
			release : free{now} }`,
	bugs: []string{"expires late", "expires early", "renewals survive expiry", "last renewal does not extend", "refusal extends", "longest lease is short"},
	server: func(bug string) server {
		var now, end, renewals int64
		return func(label string, n []int64) []any {
			switch label {
			case "acquire":
				if n[0] < 10 || n[0] > 3600 {
					return reply("bad")
				}
				end = now + n[0] - when[int64](bug == "longest lease is short" && n[0] == 3600, 1, 0)
				return reply("granted")
			case "sleep":
				now += n[0]
			case "release":
				renewals = 0
			case "renew":
				if now >= end+when[int64](bug == "expires late", 1, 0)-when[int64](bug == "expires early", 1, 0) {
					renewals = when(bug == "renewals survive expiry", renewals, 0)
					return reply("expired")
				}
				if renewals >= 10 {
					end = when(bug == "refusal extends", now+60, end)
					return reply("last")
				}
				renewals++
				end = when(bug == "last renewal does not extend" && renewals == 10, end, now+60)
				return reply("ok")
			}
			return nil
		}
	},
}

// Requests have two numbers, which meet the size of a file or multiply.
var ranges = subject{
	name: "ranges", missed: 2, // index*per = 10001 takes factoring
	text: `type main := blob{0}
		type blob{size} = &{ resize : !n. !{n <= 100000}. blob{n},
			fetch : !from. !count. !{from <= 200000 /\ count <= 8192}.
			        +{ data : ?{from < size}. ?k. ?{k = min(count, size - from)}. blob{size}, eof : ?{from >= size}. blob{size} },
			page : !index. !per. !{index <= 1000 /\ 1 <= per /\ per <= 500}. +{ rows : ?{index * per <= 10000}. blob{size}, far : ?{index * per > 10000}. blob{size} },
			quit : 1 }`,
	bugs: []string{"data at the end", "one byte over", "largest read to the very end", "keeps the size when shrunk to nothing", "page 10000"},
	server: func(bug string) server {
		var size int64
		return func(label string, n []int64) []any {
			switch label {
			case "resize":
				size = when(bug == "keeps the size when shrunk to nothing" && n[0] == 0, size, n[0])
			case "fetch":
				left := size - n[0]
				if left <= when[int64](bug == "data at the end" && size > 0, -1, 0) {
					return reply("eof")
				}
				wrong := bug == "one byte over" && n[1] == left+1 || bug == "largest read to the very end" && n[1] == 8192 && left == 8192
				return reply("data", min(n[1], left)+when[int64](wrong, 1, 0))
			case "page":
				return reply(when(n[0]*n[1] <= when[int64](bug == "page 10000", 9999, 10000), "rows", "far"))
			}
			return nil
		}
	},
}

// One limit hides among thirty other commands.
var wide = subject{
	name: "many commands",
	text: `type main := hub{0}
		type hub{n} = &{ join : +{ ok : ?{n < 1000}. hub{n+1}, full : ?{n >= 1000}. hub{n} }, leave : !{n > 0}. hub{n-1}, reset : main, quit : 1` +
		func() (others string) {
			for i := range 30 {
				others += fmt.Sprintf(", info%d : +{ ok : hub{n} }", i)
			}
			return others
		}() + " }",
	bugs: []string{"count survives a reset", "stays full after a release", "stays full after a reset", "info17 fails when full"},
	server: func(bug string) server {
		n, jammed := 0, false
		return func(label string, _ []int64) []any {
			switch {
			case label == "join" && n < 1000 && !jammed:
				n++
				return reply("ok")
			case label == "join":
				jammed = strings.HasPrefix(bug, "stays full")
				return reply("full")
			case label == "leave":
				n--
				jammed = jammed && bug != "stays full after a reset"
			case label == "reset":
				n = when(bug == "count survives a reset", n, 0)
				jammed = jammed && bug != "stays full after a release"
			case label != "quit":
				return reply(when(bug == label+" fails when full" && n == 1000, "error", "ok"))
			}
			return nil
		}
	},
}
