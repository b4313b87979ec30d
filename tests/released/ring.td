c vertex 1 'a'
c vertex 2 'b'
c vertex 3 'c'
c vertex 4 'd'
c vertex 5 'e'
s td 5 3 5
b 1 1 2 5
b 2 3 4 2
b 3 4 2 5
b 4 2 5
b 5 5
1 4
2 3
3 4
4 5
