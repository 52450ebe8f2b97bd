let less a b = ${a < b|compare a b < 0|not (a >= b)}

