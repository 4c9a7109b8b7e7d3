% A forest fire in a west wind. 0 is forest, 1 burns, 2 is ash, and 3 is a lake.
#include(wildfire.inc)

[top]
components : forest
in : lightning
out : alarm
link : lightning strike@forest
link : edge@forest alarm

[forest]
type : cell
dim : (50, 80)
delay : inertial
defaultDelayTime : 0
border : nowrapped
neighbors : forest(-1,-1) forest(-1,0) forest(0,-1) forest(0,0) forest(0,1) forest(1,-1) forest(1,0)
initialValue : 0
in : strike
out : edge
link : strike in@forest(25,12)
link : out@forest(25,50) edge
localTransition : spread
zone : lake { (14,30)..(22,38) }

% The fastest way in comes first. Delays are in milliseconds.
[spread]
rule : 1 #macro(gust)        { (0,0) = 0 and (0,-1) = 1 }
rule : 1 { 2 * 60000 }       { (0,0) = 0 and ((-1,-1) = 1 or (1,-1) = 1) }
rule : 1 { 3 * 60000 }       { (0,0) = 0 and ((-1,0) = 1 or (1,0) = 1) }
rule : 1 { 8 * 60000 }       { (0,0) = 0 and (0,1) = 1 }
rule : 2 { 10 * 60000 }      { (0,0) = 1 }
rule : { (0,0) } 0           { t }

[lake]
rule : 3 0 { t }
