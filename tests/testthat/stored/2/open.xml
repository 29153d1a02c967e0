<?xml version="1.0" encoding="utf-8"?>
<XTbML>
  <ContentClassification>
    <TableIdentity>0</TableIdentity>
    <ProviderDomain></ProviderDomain>
    <ProviderName></ProviderName>
    <TableReference></TableReference>
    <ContentType tc="2147483647">Other</ContentType>
    <TableName></TableName>
    <TableDescription>Basis: Age Nearest Birthday. The last age is open: its rate goes on.</TableDescription>
    <Comments></Comments>
  </ContentClassification>
  <Table>
    <?lexigrad step=year; attained=policy; open=age%3A3;?>
    <MetaData>
      <ScalingFactor>0</ScalingFactor>
      <DataType tc="2">Floating Point</DataType>
      <Nation tc="0">Unknown</Nation>
      <TableDescription>Basis: Age Nearest Birthday. The last age is open: its rate goes on.</TableDescription>
      <AxisDef id="Age">
        <ScaleType tc="3">Age</ScaleType>
        <AxisName>Age</AxisName>
        <MinScaleValue>83</MinScaleValue>
        <MaxScaleValue>85</MaxScaleValue>
        <Increment>1</Increment>
      </AxisDef>
    </MetaData>
    <Values>
      <Axis>
        <Y t="83">0.0860688147287718</Y>
        <Y t="84">0.0951625819640404</Y>
        <Y t="85">0.147856211033789</Y>
      </Axis>
    </Values>
  </Table>
</XTbML>
