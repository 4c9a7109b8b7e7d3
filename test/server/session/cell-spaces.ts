export const VALUES = { kind: 'cells', grid: 0, channel: 0 };

export const TUPLES = `[top]
components : pairs
[pairs]
type : cell
dim : (1, 2)
delay : transport
defaultDelayTime : 1
border : nowrapped
neighbors : pairs(0,0)
initialValue : [3, 4]
localTransition : stay
[stay]
rule : { [3, 5] } 1 { t }
`;
