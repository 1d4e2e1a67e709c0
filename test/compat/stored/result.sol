# Status = optimal
# Objective value = 32
x 7
__proto__ 0
permit 1
"free, or not" 8
gain 7
