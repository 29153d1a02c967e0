<?xml version="1.0" encoding="utf-8"?>
<XTbML>
  <ContentClassification>
    <TableIdentity>0</TableIdentity>
    <ProviderDomain></ProviderDomain>
    <ProviderName></ProviderName>
    <TableReference></TableReference>
    <ContentType tc="2147483647">Other</ContentType>
    <TableName>Automatic graduation</TableName>
    <TableDescription>Basis: Age Last Birthday.</TableDescription>
    <Comments></Comments>
  </ContentClassification>
  <Table>
    <?lexigrad step=month;?>
    <MetaData>
      <ScalingFactor>0</ScalingFactor>
      <DataType tc="2">Floating Point</DataType>
      <Nation tc="0">Unknown</Nation>
      <TableDescription>Basis: Age Last Birthday.</TableDescription>
      <AxisDef id="Age">
        <ScaleType tc="3">Age</ScaleType>
        <AxisName>Age</AxisName>
        <MinScaleValue>30</MinScaleValue>
        <MaxScaleValue>35</MaxScaleValue>
        <Increment>1</Increment>
      </AxisDef>
      <AxisDef id="Month">
        <ScaleType tc="2">Ordinal Date</ScaleType>
        <AxisName>Month</AxisName>
        <MinScaleValue>1</MinScaleValue>
        <MaxScaleValue>8</MaxScaleValue>
        <Increment>1</Increment>
      </AxisDef>
    </MetaData>
    <Values>
      <Axis t="30">
        <Axis>
          <Y t="1">0.299665746118209</Y>
          <Y t="2">0.236873568684927</Y>
          <Y t="3">0.184379660124436</Y>
          <Y t="4">0.146838946111113</Y>
          <Y t="5">0.121550260092726</Y>
          <Y t="6">0.104932712113348</Y>
          <Y t="7">0.0924987873189766</Y>
          <Y t="8">0.0820466905745014</Y>
        </Axis>
      </Axis>
      <Axis t="31">
        <Axis>
          <Y t="1">0.298478810717076</Y>
          <Y t="2">0.235971749840218</Y>
          <Y t="3">0.186203627841123</Y>
          <Y t="4">0.149881362082564</Y>
          <Y t="5">0.123785799283782</Y>
          <Y t="6">0.105410329066295</Y>
          <Y t="7">0.0909583438545512</Y>
          <Y t="8">0.0788070999105351</Y>
        </Axis>
      </Axis>
      <Axis t="32">
        <Axis>
          <Y t="1">0.296600435429425</Y>
          <Y t="2">0.237635965052064</Y>
          <Y t="3">0.189955973515243</Y>
          <Y t="4">0.153282017668839</Y>
          <Y t="5">0.126037455435495</Y>
          <Y t="6">0.105715358408724</Y>
          <Y t="7">0.0897821138157193</Y>
          <Y t="8">0.0761272058635979</Y>
        </Axis>
      </Axis>
      <Axis t="33">
        <Axis>
          <Y t="1">0.294318623835674</Y>
          <Y t="2">0.238089611066408</Y>
          <Y t="3">0.191237845563463</Y>
          <Y t="4">0.154310168883562</Y>
          <Y t="5">0.126173327887253</Y>
          <Y t="6">0.105111611118571</Y>
          <Y t="7">0.0883039375351186</Y>
          <Y t="8">0.0742523706532877</Y>
        </Axis>
      </Axis>
      <Axis t="34">
        <Axis>
          <Y t="1">0.297348036422057</Y>
          <Y t="2">0.240204363569412</Y>
          <Y t="3">0.192252758481385</Y>
          <Y t="4">0.153606329145649</Y>
          <Y t="5">0.124874682582804</Y>
          <Y t="6">0.104020722408122</Y>
          <Y t="7">0.0874356922287466</Y>
          <Y t="8">0.0741189099323748</Y>
        </Axis>
      </Axis>
      <Axis t="35">
        <Axis>
          <Y t="1">0.306547111284268</Y>
          <Y t="2">0.242671632100224</Y>
          <Y t="3">0.191613733423331</Y>
          <Y t="4">0.15213804360108</Y>
          <Y t="5">0.123110518506931</Y>
          <Y t="6">0.102582957463899</Y>
          <Y t="7">0.0875516458640395</Y>
          <Y t="8">0.0757086539328948</Y>
        </Axis>
      </Axis>
    </Values>
  </Table>
</XTbML>
