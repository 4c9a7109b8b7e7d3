% Drops wait in a queue, and fall on a pond. Its cells have transport delays, and so several values on their way.
[top]
components : rain@Generator line@Queue tap@CPU pond
out : shore
link : out@rain in@line
link : out@line in@tap
link : out@tap done@line
link : out@tap drop@pond
link : edge@pond shore

[rain]
distribution : constant
value : 0.1
initial : 1

[line]
preparation : 00:00:00:050

[tap]
distribution : constant
value : 0.25

[pond]
type : cell
dim : (4, 5)
delay : transport
defaultDelayTime : 100
border : wrapped
neighbors : pond(-1,0) pond(0,-1) pond(0,0) pond(0,1)
initialValue : 0
in : drop
out : edge
link : drop in@pond(1,1)
link : out@pond(3,4) edge
localTransition : spread

[spread]
rule : { remainder((0,0) + (-1,0) + 2 * (0,-1), 5) } { 300 + 100 * (0,1) } { (0,1) < 4 }
rule : { (0,0) } 200 { t }
