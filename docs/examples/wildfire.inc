#BeginMacro(gust)
{ uniform(40000, 80000) }
#EndMacro
