Creator "a diagram editor"
# drawn in spring
graph [
  name "Backbone"
  node [ id 9 label "north" isGroup 1 graphics [ fill "#F2F0D8" ] ]
  node [ id 10 label "a" gid 9 ]
  node [ id 11 label "b" gid 9 graphics [ x 1.5 y 2.0 ] ]
  node [ id 12 label "c" ]
  node [ id 13 label "d" note "old" ]
  edge [ source 11 target 10 id 71 ]
  edge [ source 11 target 12 id 72 km 3 ]
  edge [ source 12 target 11 id 73 ]
  edge [ source 12 target 13 id 74 ]
]
