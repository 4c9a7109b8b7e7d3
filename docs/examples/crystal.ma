% A crystal in three dimensions. A cell freezes when exactly one of its six neighbours has, and keeps its generation.
[top]
components : crystal

[crystal]
type : cell
dim : (25, 25, 7)
delay : transport
defaultDelayTime : 100
border : nowrapped
neighbors : crystal(0,0,0) crystal(-1,0,0) crystal(1,0,0) crystal(0,-1,0) crystal(0,1,0) crystal(0,0,-1) crystal(0,0,1)
initialValue : 0
initialCellsValue : crystal.val
localTransition : freeze

[freeze]
rule : { 2 + time / 100 } 100 { (0,0,0) = 0 and falsecount + undefcount = 6 }
rule : { (0,0,0) } 100 { t }
