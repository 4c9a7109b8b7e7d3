export const MACROS = '#BeginMacro(alive)\n(0,0) = 1\n#EndMacro\n';
export const MODEL = `% A row that a generator feeds.
#include(macros.inc)
[top]
components : feed row
link : out@feed in@row

[feed]
components : clock@Generator
out : out
link : out@clock out

[clock]
distribution : constant
value : 1

[row]
type : cell
width : 4 % columns
height : 2
delay : transport
defaultDelayTime : 100
border : nowrapped
neighbors : row(0,-1)
neighbors : row(0,0)
in : in
link : in in@row(1,0)
initialValue : 0
initialRowValue : 0 1?00
localTransition : Spread

[Spread]
% To the right.
rule : 1 100 { (0,-1) = 1 or #macro(alive) }
rule : { (0,0) } 100 { t }

[unused]
key : value
`;
